frusta_pytest(cli_tests ${CMAKE_CURRENT_SOURCE_DIR}/cli)
frusta_pytest(python_tests ${CMAKE_CURRENT_SOURCE_DIR}/python)
# Python cannot load a library that was built with a sanitizer.
frusta_pytest(python_native_tests ${CMAKE_CURRENT_SOURCE_DIR}/native)
set_tests_properties(python_native_tests PROPERTIES LABELS unsanitized)

# Built here against the public headers alone, so that they stay true; tests/package builds them when installed.
add_executable(torus_example ${PROJECT_SOURCE_DIR}/clients/examples/c/torus.c)
target_link_libraries(torus_example PRIVATE frusta_shared)
add_executable(picture_example ${PROJECT_SOURCE_DIR}/clients/examples/c/picture.c)
target_link_libraries(picture_example PRIVATE frusta_io_shared)
