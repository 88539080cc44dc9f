add_executable(
  oscillon
  arguments.cpp
  compile.cpp
  fabric.cpp
  generate.cpp
  launch.cpp
  main.cpp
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
target_link_libraries(oscillon PRIVATE oscillon_experiment CLI11::CLI11 fmt::fmt)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS OSCILLON_VERSION="${PROJECT_VERSION}")
set_target_properties(oscillon PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
