# The engine from Python, beside the program. One CTest test for each pytest file.
if(NOT OSCILLON_PYTHON_ENGINE)
  message(WARNING "The tests of the engine for Python are left out")
  return()
endif()

# As a user's project would build it, but with our warnings, and so that clang-tidy gets its flags.
add_library(example_plugin MODULE ${PROJECT_SOURCE_DIR}/examples/rule/restless.cpp)
add_library(faulty_plugin MODULE faulty_plugin.cpp)
foreach(plugin IN ITEMS example_plugin faulty_plugin)
  target_link_libraries(${plugin} PRIVATE oscillon::plugin)
endforeach()

set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli:${PROJECT_BINARY_DIR}/python
                OSCILLON=$<TARGET_FILE:oscillon> CXX=${CMAKE_CXX_COMPILER} ${PRELOAD_FOR_PYTHON})
file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "python: " name ${name})
  add_test(NAME ${name} COMMAND ${OSCILLON_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
endforeach()
