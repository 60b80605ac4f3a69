add_test(NAME kill_during_uploads
         COMMAND ${SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/kill_during_uploads.py ${PROJECT_BINARY_DIR})
set_tests_properties(kill_during_uploads PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support)
