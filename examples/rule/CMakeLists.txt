cmake_minimum_required(VERSION 3.25)
project(tug LANGUAGES CXX)

# The engine's inner loop is compiled here, with the rules in it.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(oscillon REQUIRED)
add_executable(tug tug.cpp)
target_link_libraries(tug PRIVATE oscillon::oscillon)
