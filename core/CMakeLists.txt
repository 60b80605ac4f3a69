frusta_sources(sources base bvh camera look math mesh pool render scene v1 vision)

# The programs link this, and may use the core's inner headers.
add_library(frusta_core STATIC ${sources})
target_compile_options(frusta_core PRIVATE -Wno-psabi) # vectors pass only between static functions
target_include_directories(frusta_core PUBLIC include .)
target_link_libraries(frusta_core PUBLIC Threads::Threads m)

# libfrusta.so exports frusta.h alone. It links only the C library, so the core cannot call JSON or HTTP.
add_library(frusta_shared SHARED $<TARGET_OBJECTS:frusta_core>)
target_include_directories(frusta_shared PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(frusta_shared PRIVATE Threads::Threads m)
frusta_shared_library(frusta_shared frusta)
set_target_properties(frusta_shared PROPERTIES EXPORT_NAME frusta LINKER_LANGUAGE C)
