pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libpng libisal libjpeg liblzf libutf8proc libwebp libzip expat zlib)
find_library(MESHOPTIMIZER meshoptimizer REQUIRED)

frusta_sources(sources .)
add_library(frusta_io STATIC ${sources})
target_link_libraries(frusta_io PUBLIC frusta_core PkgConfig::JANSSON PRIVATE PkgConfig::CODECS ${MESHOPTIMIZER})
