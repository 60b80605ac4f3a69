frusta_pytest(cli_tests ${CMAKE_CURRENT_SOURCE_DIR}/cli)
frusta_pytest(python_tests ${CMAKE_CURRENT_SOURCE_DIR}/python)
# Python cannot load a library that was built with a sanitizer.
frusta_pytest(python_native_tests ${CMAKE_CURRENT_SOURCE_DIR}/native)
set_tests_properties(python_native_tests PROPERTIES LABELS unsanitized)

# Built here against the public header alone, so that it stays true; tests/package builds it when installed.
add_executable(torus_example ${PROJECT_SOURCE_DIR}/clients/examples/c/torus.c)
target_link_libraries(torus_example PRIVATE frusta_shared)
