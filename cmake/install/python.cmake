# Installs the Python package and its programs.
cmake_policy(VERSION 3.25)
include("${CMAKE_CURRENT_LIST_DIR}/common.cmake")

# Python searches a differently named folder under each of /usr, /usr/local and ~/.local, and none elsewhere.
under_prefix(lib lib)
execute_process(
  COMMAND "${OSCILLON_PYTHON}" -c "import site; print(*site.getsitepackages(), site.getusersitepackages(), sep=';')"
  OUTPUT_VARIABLE searched OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
set(home "${lib}/python3/dist-packages")
foreach(folder IN LISTS searched)
  cmake_path(IS_PREFIX lib "${folder}" is_ours)
  if(is_ours)
    set(home "${folder}")
    break()
  endif()
endforeach()
file(INSTALL "${PROJECT_SOURCE_DIR}/analysis/oscillon" DESTINATION "${home}" PATTERN __pycache__ EXCLUDE)
under_prefix(prefix .)
cmake_path(RELATIVE_PATH home BASE_DIRECTORY "${prefix}" OUTPUT_VARIABLE PYTHON_FOLDER)

# A relative path, so that the prefix can be moved.
under_prefix(bin "${CMAKE_INSTALL_BINDIR}")
cmake_path(RELATIVE_PATH home BASE_DIRECTORY "${bin}" OUTPUT_VARIABLE PACKAGE_HOME)
file(READ "${PROJECT_SOURCE_DIR}/analysis/launcher.in" template)
foreach(PYTHON_PROGRAM IN LISTS PYTHON_PROGRAMS)
  string(CONFIGURE "${template}" launcher @ONLY)
  install_text(PROGRAM "${bin}" oscillon-${PYTHON_PROGRAM} "${launcher}")
endforeach()
