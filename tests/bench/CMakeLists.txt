pkg_check_modules(PEERS REQUIRED IMPORTED_TARGET libpng)

frusta_sources(sources support)
add_library(bench_support STATIC ${sources})
target_link_libraries(bench_support PUBLIC test_support PkgConfig::PEERS ${CMAKE_DL_LIBS})

file(GLOB topics CONFIGURE_DEPENDS *.c)
list(FILTER topics EXCLUDE REGEX "/rays\\.c$") # it needs Embree
foreach(source IN LISTS topics)
  cmake_path(GET source STEM topic)
  add_executable(bench_${topic} ${source})
  target_link_libraries(bench_${topic} PRIVATE bench_support)
endforeach()

add_executable(bench_frusta_player peers/frusta_player.c)
target_link_libraries(bench_frusta_player PRIVATE bench_support)

add_executable(bench_osmesa_player peers/llvmpipe_player.c)
target_link_libraries(bench_osmesa_player PRIVATE bench_support llvmpipe_peer)

pkg_check_modules(EGL IMPORTED_TARGET QUIET egl opengl)
if(EGL_FOUND)
  add_executable(bench_egl_player peers/llvmpipe_player.c ../peer/llvmpipe.c ../peer/context_egl.c)
  target_link_libraries(bench_egl_player PRIVATE bench_support PkgConfig::EGL)
endif()

add_library(bench_passes_peer MODULE peers/passes.c)
target_link_libraries(bench_passes_peer PRIVATE llvmpipe_peer)

find_path(EMBREE_INCLUDE rtcore.h PATH_SUFFIXES embree4 embree3)
if(EMBREE_INCLUDE)
  string(REGEX MATCH "[0-9]$" embree_major ${EMBREE_INCLUDE})
  add_library(bench_embree_peer MODULE peers/embree.c)
  target_compile_definitions(bench_embree_peer PRIVATE EMBREE_MAJOR=${embree_major})
  target_compile_options(bench_embree_peer PRIVATE -O3 -march=native -fopenmp)
  target_link_libraries(bench_embree_peer PRIVATE embree${embree_major} -fopenmp)

  add_executable(bench_rays rays.c)
  target_compile_definitions(bench_rays PRIVATE EMBREE_MAJOR=${embree_major})
  target_link_libraries(bench_rays PRIVATE bench_support embree${embree_major})
endif()
