if(FRUSTA_CORE_ONLY)
  add_subdirectory(ports)
  return()
endif()

pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

# Debian's Python modules (NumPy, Pillow, OpenCV) belong to Debian's own interpreter.
find_program(SYSTEM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)

frusta_sources(support_sources support)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(test_support PUBLIC frusta_api PkgConfig::CRITERION)

# A Criterion program, and its test, from the C files in and under a folder. Further arguments are libraries.
function(frusta_criterion_test name folder)
  frusta_sources(sources ${folder})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND ${name} --jobs 2)
endfunction()

# A test that runs pytest on a file or a folder, which may import tests/support and the Python client.
# Further arguments are flags for pytest.
function(frusta_pytest name path)
  add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -B -m pytest -q -p no:cacheprovider ${ARGN} ${path})
  set(modules ${PROJECT_SOURCE_DIR}/tests/support:${PROJECT_SOURCE_DIR}/clients/python/src:${PROJECT_BINARY_DIR}/python)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "FRUSTA_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${modules}")
endfunction()

# Every folder with a CMakeLists.txt is a suite.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
