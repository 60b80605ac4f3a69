# Every instruction set and every count of threads must give exactly the pixels of the one set of golden images.
foreach(simd baseline avx2 avx512)
  foreach(threads 1 2 7)
    set(name golden_${simd}_${threads})
    add_test(NAME ${name}
             COMMAND frusta test tests/golden clients/examples --quiet --simd ${simd} --threads ${threads}
                     --output ${CMAKE_CURRENT_BINARY_DIR}/${simd}_${threads}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "an instruction set that this CPU has")
    if(NOT threads EQUAL 2)
      set_tests_properties(${name} PROPERTIES LABELS unsanitized) # they run the same code again
    endif()
  endforeach()
endforeach()
