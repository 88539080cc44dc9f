require_package(Catch2 FROM 2.13 UP_TO 3)
require_package(rapidcheck)
include(Catch)

# The tests are written for Catch2 2 and RapidCheck's header for it. Other installs get stand-ins.
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  include_directories(support/for_catch_3)
endif()
if(NOT TARGET rapidcheck_catch)
  add_library(rapidcheck_catch INTERFACE)
  target_include_directories(rapidcheck_catch INTERFACE support/for_bare_rapidcheck)
endif()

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

# Python can load a sanitized engine only if it starts with the runtime, and with the library whose exceptions
# that intercepts.
set(PRELOAD_FOR_PYTHON "")
if(OSCILLON_SANITIZE MATCHES address AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  foreach(library IN ITEMS asan stdc++)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=lib${library}.so OUTPUT_VARIABLE path
                    OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    list(APPEND runtimes ${path})
  endforeach()
  list(JOIN runtimes : runtimes)
  set(PRELOAD_FOR_PYTHON LD_PRELOAD=${runtimes})
endif()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder IN LISTS folders)
  cmake_path(GET folder PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
