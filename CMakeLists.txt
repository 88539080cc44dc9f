cmake_minimum_required(VERSION 3.25)

# The version is kept in the Python package, whose wheel must build from that folder alone.
set(version_file ${CMAKE_CURRENT_SOURCE_DIR}/analysis/oscillon/_version.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_file})
file(STRINGS ${version_file} version REGEX "^VERSION = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
# HDF5's package search needs the C language.
project(oscillon VERSION ${version} LANGUAGES C CXX)

option(OSCILLON_TESTS "Build the tests" OFF)
option(OSCILLON_BENCHMARKS "Build the benchmarks' peers" OFF)
option(OSCILLON_SIMGRID "Offer the target simulated_cluster among the benchmarks, which needs SimGrid" OFF)
option(OSCILLON_UNITY "Compile the files of each room as one unit, which is much quicker" ON)
option(OSCILLON_WERROR "Treat warnings as errors" OFF)
set(OSCILLON_SANITIZE "" CACHE STRING "The sanitizers to build with, as for -fsanitize")

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Python.cmake)

add_subdirectory(model)
add_subdirectory(problems)
add_subdirectory(router)
add_subdirectory(partition)
add_subdirectory(actors)
add_subdirectory(io)
add_subdirectory(experiment)
add_subdirectory(cli)
add_subdirectory(api)

if(OSCILLON_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(OSCILLON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
add_subdirectory(analysis)

include(cmake/Install.cmake)
include(cmake/Packages.cmake)
