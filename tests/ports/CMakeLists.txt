# The core where the other tests cannot run it. Nothing here needs more than the core, so it cross-compiles.
add_library(pixel_hashes_main OBJECT hashes.c ../support/random_scene.c ../support/picture.c ../support/random.c
                                     ../support/random_look.c)
target_include_directories(pixel_hashes_main PRIVATE ..)
target_link_libraries(pixel_hashes_main PUBLIC frusta_core)

add_executable(pixel_hashes)
target_link_libraries(pixel_hashes PRIVATE pixel_hashes_main)

if(wide_kernels AND NOT FRUSTA_SANITIZE)
  # The AVX-512 kernels on emulated intrinsics, and a CPU that claims every feature. The linker takes these
  # objects, and so leaves their namesakes in the core's archive alone.
  file(GLOB_RECURSE kernels CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/core/*_avx512.c)
  add_executable(pixel_hashes_emulated ${kernels} ${PROJECT_SOURCE_DIR}/core/pool/simd.c)
  target_include_directories(pixel_hashes_emulated SYSTEM PRIVATE avx512)
  target_compile_options(pixel_hashes_emulated PRIVATE -D__AVX512F__ "-D__builtin_cpu_supports(feature)=1" -Og
                                                       -flax-vector-conversions -Wno-psabi)
  target_link_libraries(pixel_hashes_emulated PRIVATE pixel_hashes_main)
  set_target_properties(pixel_hashes_emulated PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_test(NAME emulated_avx512 COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compare $<TARGET_FILE:pixel_hashes>
                                        $<TARGET_FILE:pixel_hashes_emulated> avx512)
endif()
