# Compiles a file into a target, as `extern const io_bytes <name>`.
function(frusta_embed target name path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.c)
  file(CONFIGURE OUTPUT ${source} CONTENT [[
#include "io/context.h"
static const unsigned char bytes[] = {${bytes}};
const io_bytes ${name} = {(const char *)bytes, sizeof bytes};
]])
  target_sources(${target} PRIVATE ${source})
endfunction()
