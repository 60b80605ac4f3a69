frusta_pytest(web_tests ${CMAKE_CURRENT_SOURCE_DIR} --maxfail 3)
set_tests_properties(web_tests PROPERTIES LABELS unsanitized)
