pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libpng libisal libjpeg libutf8proc libwebp libzip expat nettle zlib)
find_library(MESHOPTIMIZER meshoptimizer REQUIRED)

frusta_sources(sources .)
add_library(frusta_api STATIC ${sources})
target_include_directories(frusta_api PUBLIC .)
target_link_libraries(frusta_api PUBLIC frusta_core PkgConfig::JANSSON PRIVATE PkgConfig::CODECS ${MESHOPTIMIZER})
frusta_embed(frusta_api api_openapi_document ${CMAKE_CURRENT_SOURCE_DIR}/openapi.json)
