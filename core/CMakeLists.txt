find_library(MESHOPTIMIZER meshoptimizer REQUIRED)

frusta_sources(sources .)

# A file named *_avx2.c or *_avx512.c compiles a kernel for that instruction set, and is chosen at run time.
set(avx2_sources ${sources})
set(avx512_sources ${sources})
list(FILTER avx2_sources INCLUDE REGEX "_avx2\\.c$")
list(FILTER avx512_sources INCLUDE REGEX "_avx512\\.c$")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(${avx2_sources} PROPERTIES COMPILE_OPTIONS "-mavx2;-mbmi2")
  set_source_files_properties(${avx512_sources} PROPERTIES
                              COMPILE_OPTIONS "-mavx512f;-mavx512dq;-mavx512bw;-mavx512vl")
else()
  list(FILTER sources EXCLUDE REGEX "_avx(2|512)\\.c$")
endif()

# The programs link this, and may use the core's inner headers.
add_library(frusta_core STATIC ${sources})
target_compile_options(frusta_core PRIVATE -Wno-psabi) # vectors pass only between static functions
target_include_directories(frusta_core PUBLIC include .)
target_link_libraries(frusta_core PUBLIC Threads::Threads m PRIVATE ${MESHOPTIMIZER})

# libfrusta.so exports frusta.h alone. It may leave no symbol open, so the core cannot call JSON or HTTP.
add_library(frusta_shared SHARED $<TARGET_OBJECTS:frusta_core>)
target_include_directories(frusta_shared PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(frusta_shared PRIVATE Threads::Threads m ${MESHOPTIMIZER})
if(NOT FRUSTA_SANITIZE)
  target_link_options(frusta_shared PRIVATE LINKER:--no-undefined)
endif()
set_target_properties(frusta_shared PROPERTIES OUTPUT_NAME frusta EXPORT_NAME frusta LINKER_LANGUAGE C
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
