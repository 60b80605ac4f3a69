# The compiler settings that every target shares.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Asserts stay on: they are cheap, and they catch a caller's mistakes.
set(CMAKE_C_FLAGS_RELEASE "-O2")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE)
# A fused multiply-add rounds once where other machines round twice, which would change pixels.
add_compile_options(-ffp-contract=off -fno-math-errno)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 -Wundef
                    -fstack-protector-strong)
if(FRUSTA_WERROR)
  add_compile_options(-Werror)
endif()

# Under a sanitizer every allocation is a malloc of its own, so that an overrun inside an arena is seen.
if(FRUSTA_SANITIZE)
  add_compile_definitions(FR_EXACT_ALLOCATIONS=1)
  add_compile_options(-O1 -g1 -fno-omit-frame-pointer -fsanitize=${FRUSTA_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${FRUSTA_SANITIZE})
else()
  add_compile_definitions(FR_EXACT_ALLOCATIONS=0)
endif()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT FRUSTA_BASELINE_ONLY)
  set(wide_kernels 1)
else()
  set(wide_kernels 0)
endif()
add_compile_definitions(FR_WIDE_KERNELS=${wide_kernels})

# Sets `variable` to the C files in and under the given folders, so that a new file needs no line in a list.
# A file named *_avx2.c or *_avx512.c compiles a kernel for that instruction set, and is chosen at run time.
function(frusta_sources variable)
  list(TRANSFORM ARGN APPEND "/*.c" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${patterns})
  set(avx2_sources ${found})
  set(avx512_sources ${found})
  list(FILTER avx2_sources INCLUDE REGEX "_avx2\\.c$")
  list(FILTER avx512_sources INCLUDE REGEX "_avx512\\.c$")
  if(wide_kernels)
    set_source_files_properties(${avx2_sources} PROPERTIES COMPILE_OPTIONS "-mavx2;-mbmi2")
    set_source_files_properties(${avx512_sources} PROPERTIES
                                COMPILE_OPTIONS "-mavx512f;-mavx512dq;-mavx512bw;-mavx512vl")
  else()
    list(FILTER found EXCLUDE REGEX "_avx(2|512)\\.c$")
  endif()
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Makes a target the installed library lib<name>.so. It exports what lib<name>.map lists, and leaves no symbol open.
function(frusta_shared_library target name)
  set(version_script ${CMAKE_CURRENT_SOURCE_DIR}/lib${name}.map)
  target_link_options(${target} PRIVATE LINKER:--version-script=${version_script})
  if(NOT FRUSTA_SANITIZE)
    target_link_options(${target} PRIVATE LINKER:--no-undefined)
  endif()
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} LINK_DEPENDS ${version_script}
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endfunction()
