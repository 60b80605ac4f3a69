# Compiles the playground into a target, as the table that server/playground.h declares. clients/web/src/index.html
# is served at /; the files beside it, and the folder clients/examples/scenes, under /playground/.
function(frusta_embed_playground target)
  set(type.html "text/html; charset=utf-8")
  set(type.css "text/css; charset=utf-8")
  set(type.js "text/javascript; charset=utf-8")
  set(type.json "application/json")
  set(type.svg "image/svg+xml")

  set(clients ${PROJECT_SOURCE_DIR}/clients)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${clients} ${clients}/web/src/* ${clients}/examples/scenes/*)
  foreach(file IN LISTS files)
    cmake_path(GET file EXTENSION extension)
    if(NOT DEFINED type${extension})
      continue()
    endif()
    string(REGEX REPLACE "^(web/src|examples)" "/playground" path ${file})
    string(REPLACE "/playground/index.html" "/" path ${path})
    string(MAKE_C_IDENTIFIER server_${file} name)
    frusta_embed(${target} ${name} ${clients}/${file})
    string(APPEND declarations "extern const io_bytes ${name};\n")
    string(APPEND rows "    {\"${path}\", \"${type${extension}}\", &${name}},\n")
  endforeach()

  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/playground_files.c)
  file(CONFIGURE OUTPUT ${source} CONTENT [[
#include "playground.h"
${declarations}const server_file server_playground_files[] = {
${rows}    {0}};
]])
  target_sources(${target} PRIVATE ${source})
endfunction()
