# A plain program, because Criterion's workers do not start under ThreadSanitizer.
add_executable(thread_tests pool_test.c)
target_link_libraries(thread_tests PRIVATE frusta_core)
add_test(NAME thread_tests COMMAND thread_tests)
