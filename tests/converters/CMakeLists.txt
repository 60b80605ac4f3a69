frusta_pytest(converter_tests ${CMAKE_CURRENT_SOURCE_DIR})

# It takes the place of a real converter, in a folder of its own.
if(TARGET converter_common)
  add_executable(stand_in stand_in.c)
  target_link_libraries(stand_in PRIVATE converter_common)
  target_link_options(stand_in PRIVATE LINKER:--wrap=seccomp_load)
  set_target_properties(stand_in PROPERTIES OUTPUT_NAME frusta-vrml
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/converters/stand-in)
  add_dependencies(converters stand_in)
endif()
