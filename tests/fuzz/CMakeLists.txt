# Only "./run fuzz" has clang's libFuzzer to link with. Other builds compile the sources, so that they cannot rot.
frusta_sources(sources .)
add_library(fuzz_targets OBJECT ${sources})
pkg_check_modules(FUZZ_ZIP REQUIRED IMPORTED_TARGET libzip zlib)
target_link_libraries(fuzz_targets PUBLIC frusta_server PkgConfig::FUZZ_ZIP)

if(FRUSTA_SANITIZE MATCHES "fuzzer")
  target_compile_options(fuzz_targets PRIVATE -fno-sanitize=fuzzer-no-link)
  # The core compares no magic words, and tracing the comparisons of its kernels is slow to build and to run.
  target_compile_options(frusta_core PRIVATE -fno-sanitize-coverage=trace-cmp)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_targets)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  set_target_properties(fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
