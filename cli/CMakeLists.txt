oscillon_library(
  cli
  app.cpp
  arguments.cpp
  compile.cpp
  fabric.cpp
  generate.cpp
  launch.cpp
  output.cpp
  progress_line.cpp
  replay.cpp
  resume.cpp
  run.cpp
  run_options.cpp
  signals.cpp
  solve.cpp
  sweep.cpp
  systems.cpp
  trace.cpp)
target_link_libraries(oscillon_cli PUBLIC oscillon_experiment PRIVATE CLI11::CLI11 fmt::fmt)
set_source_files_properties(app.cpp PROPERTIES COMPILE_DEFINITIONS OSCILLON_VERSION="${PROJECT_VERSION}")

add_executable(oscillon main.cpp)
target_link_libraries(oscillon PRIVATE oscillon_cli)
set_target_properties(oscillon PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
