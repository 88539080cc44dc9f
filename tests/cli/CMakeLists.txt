# End-to-end tests of the program, one CTest test for each pytest file.
set(OSCILLON_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that has pytest and h5py")

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "cli: " name ${name})
  add_test(NAME ${name} COMMAND ${OSCILLON_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OSCILLON=$<TARGET_FILE:oscillon> TIMEOUT 900
                                          SKIP_RETURN_CODE 77)
endforeach()
