# It links the two shared libraries, and sees only their public headers, as a user's program does.
frusta_sources(sources .)
add_executable(library_tests ${sources})
target_link_libraries(library_tests PRIVATE frusta_io_shared PkgConfig::CRITERION m ${CMAKE_DL_LIBS})
add_test(NAME library_tests COMMAND library_tests --jobs 2)
