function(refuse_library cause)
  message(FATAL_ERROR "${cause}. Load its module or add its prefix to CMAKE_PREFIX_PATH, and configure with "
                      "--fresh; or let scripts/install bring all libraries, without root.")
endfunction()

# A version counts as UP_TO 1.91 also if it is 1.91.2.
function(check_version name version place from up_to)
  if(from AND version VERSION_LESS from)
    refuse_library("oscillon needs ${name} ${from} or later, but the one at ${place} is ${version}")
  elseif(up_to AND version VERSION_GREATER "${up_to}.999.999")
    message(WARNING "oscillon is known to build with ${name} up to ${up_to}, and the one at ${place} is ${version}")
  endif()
endfunction()

# find_package, with the bounds FROM and UP_TO.
macro(require_package name)
  cmake_parse_arguments(WANTED "" "FROM;UP_TO" "" ${ARGN})
  find_package(${name} QUIET ${WANTED_UNPARSED_ARGUMENTS})
  if(NOT ${name}_FOUND)
    refuse_library("oscillon needs the library ${name}, which was not found")
  endif()
  set(place "${${name}_DIR}")
  if(NOT place)
    set(place "${${name}_INCLUDE_DIRS}")
  endif()
  check_version(${name} "${${name}_VERSION}" "${place}" "${WANTED_FROM}" "${WANTED_UP_TO}")
endmacro()

# For a library with no CMake package: sets NAME_LIBRARY and NAME_INCLUDE, and makes the target found::name.
function(require_library name library header)
  string(TOUPPER ${name} upper)
  find_library(${upper}_LIBRARY ${library})
  cmake_path(GET ${upper}_LIBRARY PARENT_PATH folder)
  find_path(${upper}_INCLUDE ${header} HINTS ${folder}/../include)
  if(NOT ${upper}_LIBRARY OR NOT ${upper}_INCLUDE)
    refuse_library("oscillon needs the library ${library} and its header ${header}, which were not both found")
  endif()
  add_library(found::${name} UNKNOWN IMPORTED)
  set_target_properties(found::${name} PROPERTIES IMPORTED_LOCATION ${${upper}_LIBRARY}
                                                  INTERFACE_INCLUDE_DIRECTORIES ${${upper}_INCLUDE})
endfunction()

function(read_defined_numbers result header pattern)
  file(STRINGS ${header} lines REGEX "^#define +(${pattern}) +[0-9]")
  list(TRANSFORM lines REPLACE "^#define +[A-Z_]+ +([0-9]+).*" "\\1")
  list(JOIN lines . ${result})
  return(PROPAGATE ${result})
endfunction()

set(MPI_CXX_SKIP_MPICXX ON)
require_package(MPI COMPONENTS CXX)
check_version("the MPI standard" "${MPI_CXX_VERSION}" "${MPI_CXX_COMPILER}" 3.0 "")

# Many environment modules set only the compiler's and the loader's paths, so their prefixes are searched too.
# Not for MPI, which must be the one on the PATH.
foreach(variable IN ITEMS CPATH CPLUS_INCLUDE_PATH LIBRARY_PATH LD_LIBRARY_PATH)
  cmake_path(CONVERT "$ENV{${variable}}" TO_CMAKE_PATH_LIST folders NORMALIZE)
  foreach(folder IN LISTS folders)
    if(folder MATCHES "^(/.+)/(include|lib|lib64)/?$")
      set(ENV{CMAKE_PREFIX_PATH} "$ENV{CMAKE_PREFIX_PATH}:${CMAKE_MATCH_1}")
    endif()
  endforeach()
endforeach()

# By its files and not by its own package, whose targets differ from one build of HDF5 to the next.
set(HDF5_NO_FIND_PACKAGE_CONFIG_FILE ON)
require_package(HDF5 FROM 1.10.2 UP_TO 2 COMPONENTS C)
# HDF5 2 gave this function another argument.
target_compile_definitions(HDF5::HDF5 INTERFACE H5Dread_chunk_vers=1)
if(HDF5_IS_PARALLEL)
  target_link_libraries(HDF5::HDF5 INTERFACE MPI::MPI_CXX)
endif()
require_package(Boost FROM 1.74 UP_TO 1.91 CONFIG COMPONENTS serialization iostreams)
require_package(CLI11 FROM 2.1 UP_TO 2)
require_package(fmt FROM 9 UP_TO 12)
require_package(Iconv)
require_package(nlohmann_json FROM 3.11 UP_TO 3)
require_package(tomlplusplus FROM 3.3 UP_TO 3)
require_package(tsl-robin-map)
require_package(Threads)
require_library(deflate deflate libdeflate.h)

require_library(metis metis metis.h)
read_defined_numbers(version ${METIS_INCLUDE}/metis.h "METIS_VER_[A-Z]+")
check_version(METIS "${version}" ${METIS_INCLUDE} 5.1 5)
if(NOT version STREQUAL 5.1.0)
  message(STATUS "METIS ${version} places nodes otherwise than 5.1.0, which the documented results come from")
endif()

require_library(caf caf_core caf/config.hpp)
read_defined_numbers(version ${CAF_INCLUDE}/caf/config.hpp CAF_VERSION)
if(NOT version MATCHES "^17[0-9][0-9]$")
  refuse_library("oscillon needs CAF 0.17, whose interface later ones changed, but ${CAF_INCLUDE} has another")
endif()

find_path(RANDOM123_INCLUDE Random123/philox.h)
if(NOT RANDOM123_INCLUDE)
  refuse_library("oscillon needs the headers of Random123, which were not found")
endif()
