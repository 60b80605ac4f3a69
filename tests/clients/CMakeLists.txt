foreach(client cli python)
  add_test(NAME ${client}_tests
           COMMAND ${SYSTEM_PYTHON} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/${client})
  set(environment FRUSTA_BUILD=${PROJECT_BINARY_DIR}
                  PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support:${PROJECT_SOURCE_DIR}/clients/python/src)
  set_tests_properties(${client}_tests PROPERTIES ENVIRONMENT "${environment}")
endforeach()

# Built here against the public header alone, so that it stays true; tests/package builds it when installed.
add_executable(torus_example ${PROJECT_SOURCE_DIR}/clients/examples/c/torus.c)
target_link_libraries(torus_example PRIVATE frusta_shared)
