# build/python is then all that Python needs on its path.
set(home ${CMAKE_CURRENT_BINARY_DIR}/_oscillon)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/analysis/oscillon ${CMAKE_CURRENT_BINARY_DIR}/oscillon SYMBOLIC)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(oscillon_python MODULE WITH_SOABI ${sources})
set_target_properties(oscillon_python PROPERTIES OUTPUT_NAME engine LIBRARY_OUTPUT_DIRECTORY ${home}
                                                 CXX_VISIBILITY_PRESET hidden UNITY_BUILD ${OSCILLON_UNITY}
                                                 UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(oscillon_python SYSTEM PRIVATE ${PYBIND11_INCLUDE})
target_compile_definitions(oscillon_python PRIVATE OSCILLON_VERSION="${PROJECT_VERSION}")
target_link_libraries(oscillon_python PRIVATE oscillon_experiment fmt::fmt tsl::robin_map)
# Calls within it are then as direct as the program's.
target_link_options(oscillon_python PRIVATE -Wl,--exclude-libs,ALL)
add_dependencies(oscillon oscillon_python)

# How load_rules compiles. The install puts its own folders in.
set(options -std=c++20 -O2 -DNDEBUG -fPIC -fno-semantic-interposition ${OPTIONS_FOR_RULES} ${KERNEL_TUNING})
if(OSCILLON_SANITIZE)
  list(APPEND options -fsanitize=${OSCILLON_SANITIZE})
endif()
list(JOIN options "\", \"" RULE_OPTIONS)
set(RULE_OPTIONS ${RULE_OPTIONS} PARENT_SCOPE)
list(JOIN PLUGIN_LIBRARIES "\", \"" RULE_LIBRARIES)
set(RULE_LIBRARIES ${RULE_LIBRARIES} PARENT_SCOPE)
set(RULE_HEADERS "${PROJECT_SOURCE_DIR}/api/include\", \"${PROJECT_SOURCE_DIR}")
set(RULE_ARCHIVE ${PROJECT_BINARY_DIR}/liboscillon-plugin.a)
set(RULE_EXPORTS ${PROJECT_SOURCE_DIR}/api/plugin/exports.map)
configure_file(_oscillon/recipe.json.in ${home}/recipe.json @ONLY)
