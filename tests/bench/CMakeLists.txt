if(NOT OSCILLON_BENCHMARKS)
  return()
endif()

set(OSCILLON_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that has pytest and h5py")
add_test(NAME "bench: quick modes" COMMAND ${OSCILLON_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                                           ${CMAKE_CURRENT_SOURCE_DIR}/test_quick_modes.py)
set_tests_properties("bench: quick modes" PROPERTIES ENVIRONMENT OSCILLON_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 900)
