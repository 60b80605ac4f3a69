pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libpng libisal libjpeg liblzf libutf8proc libwebp libzip expat nettle zlib)
find_library(MESHOPTIMIZER meshoptimizer REQUIRED)
# OpenEXR's C library alone: the package's own flags would bring the C++ ones too.
pkg_check_modules(EXR REQUIRED OpenEXR>=3.1)
string(REGEX MATCH "OpenEXR-[0-9_]+" exr_name "${EXR_LIBRARIES}")
string(REPLACE OpenEXR OpenEXRCore exr_name "${exr_name}")
find_library(EXR_CORE NAMES ${exr_name} OpenEXRCore REQUIRED)

frusta_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/library/[^/]+$")
add_library(frusta_io STATIC ${sources})
target_link_libraries(frusta_io PUBLIC frusta_core PkgConfig::JANSSON PRIVATE PkgConfig::CODECS ${MESHOPTIMIZER} ${EXR_CORE})
target_include_directories(frusta_io SYSTEM PRIVATE ${EXR_INCLUDE_DIRS})

# libfrusta-io.so is library/ and all that it calls, the core's inner functions included, since libfrusta.so does
# not export those. libfrusta.so comes first, so that fr_version is its own.
frusta_sources(public_sources library)
add_library(frusta_io_shared SHARED ${public_sources})
target_link_libraries(frusta_io_shared PUBLIC frusta_shared PRIVATE frusta_io)
# It is never unloaded, as jansson keeps the address of its allocator.
target_link_options(frusta_io_shared PRIVATE LINKER:-z,nodelete LINKER:--as-needed)
frusta_shared_library(frusta_io_shared frusta-io)
set_target_properties(frusta_io_shared PROPERTIES EXPORT_NAME io INSTALL_RPATH "$ORIGIN")
