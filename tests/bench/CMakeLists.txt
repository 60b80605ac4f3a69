pkg_check_modules(PEERS REQUIRED IMPORTED_TARGET libpng)

frusta_sources(sources support)
add_library(bench_support STATIC ${sources})
target_link_libraries(bench_support PUBLIC test_support llvmpipe_peer PkgConfig::PEERS)

file(GLOB topics CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS topics)
  cmake_path(GET source STEM topic)
  add_executable(bench_${topic} ${source})
  target_link_libraries(bench_${topic} PRIVATE bench_support)
endforeach()

add_executable(bench_request_peer peers/request.c)
target_link_libraries(bench_request_peer PRIVATE bench_support)

add_library(bench_passes_peer MODULE peers/passes.c)
target_link_libraries(bench_passes_peer PRIVATE llvmpipe_peer)
