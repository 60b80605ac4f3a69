pkg_check_modules(HTTP_SERVER REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.75 nettle zlib)

# All but main, so that tests can link it.
frusta_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(frusta_server STATIC ${sources})
target_include_directories(frusta_server PUBLIC .)
target_link_libraries(frusta_server PUBLIC frusta_api PkgConfig::HTTP_SERVER)
include(${PROJECT_SOURCE_DIR}/cmake/Playground.cmake)
frusta_embed_playground(frusta_server)

add_executable(frustad main.c)
target_link_libraries(frustad PRIVATE frusta_server)
set_target_properties(frustad PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
