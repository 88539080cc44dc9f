find_package(Catch2 2.13 REQUIRED)
find_package(rapidcheck REQUIRED)
include(Catch)

# Tests spend their time in the libraries, so optimising their own code would only slow the build.
add_compile_options(-O0)

# One program for each folder under test. The fixed seed makes the property tests repeat.
function(oscillon_test name)
  cmake_parse_arguments(TEST "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${TEST_SOURCES})
  target_link_libraries(test_${name} PRIVATE ${TEST_LIBRARIES} Catch2::Catch2WithMain rapidcheck
                                             rapidcheck_catch fmt::fmt)
  catch_discover_tests(test_${name} TEST_PREFIX "${name}." PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 TIMEOUT 300
                       SKIP_REGULAR_EXPRESSION SKIPPED)
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder IN LISTS folders)
  cmake_path(GET folder PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
