pkg_check_modules(CURL REQUIRED libcurl>=7.85)
pkg_check_modules(PICTURES REQUIRED IMPORTED_TARGET libpng libisal)

frusta_sources(sources .)
add_executable(frusta ${sources})
# libcurl is loaded at run time, and only for --server: see remote/libcurl.h.
target_include_directories(frusta PRIVATE . ${CURL_INCLUDE_DIRS})
target_link_libraries(frusta PRIVATE frusta_api PkgConfig::PICTURES ${CMAKE_DL_LIBS})
set_target_properties(frusta PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
