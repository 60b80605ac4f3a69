pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libpng libisal libjpeg liblzf libutf8proc libwebp libzip expat zlib)
find_library(MESHOPTIMIZER meshoptimizer REQUIRED)
# OpenEXR's C library alone: the package's own flags would bring the C++ ones too.
pkg_check_modules(EXR REQUIRED OpenEXR>=3.1)
string(REGEX MATCH "OpenEXR-[0-9_]+" exr_name "${EXR_LIBRARIES}")
string(REPLACE OpenEXR OpenEXRCore exr_name "${exr_name}")
find_library(EXR_CORE NAMES ${exr_name} OpenEXRCore REQUIRED)

frusta_sources(sources .)
add_library(frusta_io STATIC ${sources})
target_link_libraries(frusta_io PUBLIC frusta_core PkgConfig::JANSSON PRIVATE PkgConfig::CODECS ${MESHOPTIMIZER} ${EXR_CORE})
target_include_directories(frusta_io SYSTEM PRIVATE ${EXR_INCLUDE_DIRS})
