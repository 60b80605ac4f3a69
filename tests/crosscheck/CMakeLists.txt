# Each *_test.py is a test of its own, against a real frustad.
file(GLOB checks CONFIGURE_DEPENDS *_test.py)
foreach(check IN LISTS checks)
  cmake_path(GET check STEM name)
  add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -B -m pytest -q -p no:cacheprovider ${check})
  set(environment FRUSTA_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()

# Mesa keeps its compiler's memory to the end, which the leak checker would report.
frusta_criterion_test(renderer_crosscheck renderer llvmpipe_peer)
set_tests_properties(renderer_crosscheck PROPERTIES ENVIRONMENT "ASAN_OPTIONS=detect_leaks=0")
