# End-to-end tests of the program, one CTest test for each pytest file.
add_library(faulty_host MODULE faulty_host.cpp)
target_link_libraries(faulty_host PRIVATE ${CMAKE_DL_LIBS})
set(environment OSCILLON=$<TARGET_FILE:oscillon> OSCILLON_FAULTY_HOST=$<TARGET_FILE:faulty_host>)

file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "cli: " name ${name})
  add_test(NAME ${name} COMMAND ${OSCILLON_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900 SKIP_RETURN_CODE 77)
endforeach()
set_property(TEST "cli: manual" APPEND PROPERTY ENVIRONMENT ${PRELOAD_FOR_PYTHON})
