cmake_minimum_required(VERSION 3.25)
project(tug LANGUAGES CXX)

# The engine's inner loop is compiled here, with the rules in it.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(oscillon REQUIRED)
add_executable(tug tug.cpp)
target_link_libraries(tug PRIVATE oscillon::oscillon)

# For `oscillon --plugin`, and for load_rules in Python.
add_library(restless MODULE EXCLUDE_FROM_ALL restless.cpp)
target_link_libraries(restless PRIVATE oscillon::plugin)
