pkg_check_modules(OSMESA REQUIRED IMPORTED_TARGET osmesa)

add_library(llvmpipe_peer STATIC llvmpipe.c context_osmesa.c)
target_include_directories(llvmpipe_peer PUBLIC ..)
target_link_libraries(llvmpipe_peer PUBLIC frusta_core PkgConfig::OSMESA)
