set(PACKAGE_HOME ${CMAKE_CURRENT_SOURCE_DIR})
# Each NAME is the program oscillon-NAME, and the module oscillon.NAME.command.
set(PYTHON_PROGRAMS export report view)
set(PYTHON_PROGRAMS ${PYTHON_PROGRAMS} PARENT_SCOPE)
foreach(PYTHON_PROGRAM IN LISTS PYTHON_PROGRAMS)
  configure_file(launcher.in ${PROJECT_BINARY_DIR}/oscillon-${PYTHON_PROGRAM} @ONLY FILE_PERMISSIONS
                 OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endforeach()

if(OSCILLON_TESTS)
  add_test(NAME analysis COMMAND ${OSCILLON_PYTHON} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(analysis PROPERTIES ENVIRONMENT OSCILLON=$<TARGET_FILE:oscillon> TIMEOUT 900)
endif()
