# Each *_test.py is a test of its own, against a real frustad.
file(GLOB checks CONFIGURE_DEPENDS *_test.py)
foreach(check IN LISTS checks)
  cmake_path(GET check STEM name)
  frusta_pytest(${name} ${check})
endforeach()

# Mesa keeps its compiler's memory to the end, which the leak checker would report.
frusta_criterion_test(renderer_crosscheck renderer llvmpipe_peer)
set_tests_properties(renderer_crosscheck PROPERTIES ENVIRONMENT "ASAN_OPTIONS=detect_leaks=0")
