# Installs what goes with the engine's module: its types, and how load_rules compiles.
cmake_policy(VERSION 3.25)
include("${CMAKE_CURRENT_LIST_DIR}/common.cmake")

under_prefix(engine_home "${PYTHON_FOLDER}/_oscillon")
file(INSTALL "${PROJECT_SOURCE_DIR}/python/_oscillon/engine.pyi" DESTINATION "${engine_home}")

# Relative paths, so that the prefix can be moved.
under_prefix(RULE_HEADERS "${CMAKE_INSTALL_INCLUDEDIR}")
under_prefix(RULE_ARCHIVE "${CMAKE_INSTALL_LIBDIR}/liboscillon-plugin.a")
under_prefix(RULE_EXPORTS "${PLUGIN_EXPORTS}")
foreach(path IN ITEMS RULE_HEADERS RULE_ARCHIVE RULE_EXPORTS)
  cmake_path(RELATIVE_PATH ${path} BASE_DIRECTORY "${engine_home}")
endforeach()
file(READ "${PROJECT_SOURCE_DIR}/python/_oscillon/recipe.json.in" template)
string(CONFIGURE "${template}" recipe @ONLY)
install_text(FILE "${engine_home}" recipe.json "${recipe}")
