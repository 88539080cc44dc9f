if(NOT OSCILLON_BENCHMARKS)
  return()
endif()

foreach(topic IN ITEMS quick_modes against_release)
  string(REPLACE "_" " " name "bench: ${topic}")
  add_test(NAME ${name} COMMAND ${OSCILLON_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                                ${CMAKE_CURRENT_SOURCE_DIR}/test_${topic}.py)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OSCILLON_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 900)
endforeach()
