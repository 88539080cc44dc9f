# The example is a project of its own. Here it gets our warnings, and clang-tidy gets its flags.
add_library(example_rule OBJECT ${PROJECT_SOURCE_DIR}/examples/rule/tug.cpp)
target_link_libraries(example_rule PRIVATE oscillon::oscillon)

add_executable(faulty_system faulty_system.cpp)
target_link_libraries(faulty_system PRIVATE oscillon::oscillon)

set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli OSCILLON_BUILD=${PROJECT_BINARY_DIR}
                CMAKE=${CMAKE_COMMAND} CXX=${CMAKE_CXX_COMPILER} OSCILLON=$<TARGET_FILE:faulty_system>)
foreach(name IN ITEMS installed rootless user_systems)
  add_test(NAME "install: ${name}" COMMAND ${OSCILLON_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                                           ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties("install: ${name}" PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
endforeach()
set_property(TEST "install: installed" APPEND PROPERTY ENVIRONMENT ${PRELOAD_FOR_PYTHON})
