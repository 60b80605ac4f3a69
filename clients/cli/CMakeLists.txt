pkg_check_modules(PICTURES REQUIRED IMPORTED_TARGET libpng libisal)

frusta_sources(sources .)
add_executable(frusta ${sources})
target_include_directories(frusta PRIVATE .)
target_link_libraries(frusta PRIVATE frusta_api PkgConfig::PICTURES ${CMAKE_DL_LIBS})
set_target_properties(frusta PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# deferred.c loads these by the names that the linker would have recorded.
find_library(ZIP zip REQUIRED)
foreach(library ZIP MESHOPTIMIZER EXR_CORE)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env LC_ALL=C ${CMAKE_OBJDUMP} -p ${${library}} OUTPUT_VARIABLE headers)
  if(headers MATCHES "SONAME +([^\n]+)")
    set_property(SOURCE deferred.c APPEND PROPERTY COMPILE_DEFINITIONS ${library}_SONAME="${CMAKE_MATCH_1}")
  endif()
endforeach()
target_include_directories(frusta SYSTEM PRIVATE ${EXR_INCLUDE_DIRS})
target_link_options(frusta PRIVATE LINKER:--as-needed)
