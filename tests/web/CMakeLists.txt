add_test(NAME web_tests
         COMMAND ${SYSTEM_PYTHON} -B -m pytest -q --maxfail 3 -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set(environment FRUSTA_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support)
set_tests_properties(web_tests PROPERTIES ENVIRONMENT "${environment}" LABELS unsanitized)
