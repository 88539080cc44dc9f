oscillon_library(cli)
target_link_libraries(oscillon_cli PUBLIC oscillon_experiment PRIVATE CLI11::CLI11 fmt::fmt)
target_compile_definitions(oscillon_cli PRIVATE OSCILLON_VERSION="${PROJECT_VERSION}")

add_executable(oscillon main.cpp)
target_link_libraries(oscillon PRIVATE oscillon_cli)
set_target_properties(oscillon PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
