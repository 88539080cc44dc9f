set(OSCILLON_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python that has h5py, NumPy and Matplotlib")

set(PACKAGE_HOME ${CMAKE_CURRENT_SOURCE_DIR})
configure_file(oscillon-report.in ${PROJECT_BINARY_DIR}/oscillon-report @ONLY
               FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

if(OSCILLON_TESTS)
  add_test(NAME analysis COMMAND ${OSCILLON_PYTHON} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(analysis PROPERTIES ENVIRONMENT OSCILLON=$<TARGET_FILE:oscillon> TIMEOUT 600)
endif()
