if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if((CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12) OR
   (CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16))
  message(FATAL_ERROR "oscillon needs GCC 12 or Clang 16, or a later one, but ${CMAKE_CXX_COMPILER} is version "
                      "${CMAKE_CXX_COMPILER_VERSION}. Name another in CXX, or let scripts/install bring one.")
endif()
# There are no modules, and newer versions of CMake would search every file for them.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# The installed program then finds its libraries with no module loaded.
option(CMAKE_INSTALL_RPATH_USE_LINK_PATH "Keep the libraries' folders in the installed program" ON)

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

# Fused multiply-adds round differently, and a result must not depend on the processor.
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -ffp-contract=off)
# Python's module and plug-ins link the same objects as the program. Nothing replaces their functions, so calls
# stay direct.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)
if(OSCILLON_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC takes the sources of a joint unit for headers.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(OSCILLON_WERROR)
  add_compile_options(-Werror)
endif()
if(OSCILLON_SANITIZE)
  add_compile_options(-fsanitize=${OSCILLON_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${OSCILLON_SANITIZE})
endif()
if(OSCILLON_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# One library for each top-level folder, of all its sources. Headers are included by their path from the root.
# Most of a file's build time goes into its headers, so the files of each room are compiled as one unit.
function(oscillon_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(REMOVE_ITEM sources main.cpp)
  add_library(oscillon_${name} STATIC ${sources})
  target_include_directories(oscillon_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  set_target_properties(oscillon_${name} PROPERTIES UNITY_BUILD ${OSCILLON_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    set(room ${name})
    if(source MATCHES "^([a-z0-9_]+)/")
      set(room ${CMAKE_MATCH_1})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${room})
  endforeach()
endfunction()
