oscillon_library(
  experiment
  emulation.cpp
  experiment.cpp
  goal.cpp
  host.cpp
  load.cpp
  memory_check.cpp
  monitor.cpp
  options.cpp
  port_tally.cpp
  referee.cpp
  run_loop.cpp
  run_plan.cpp
  share_out.cpp
  system_table.cpp
  systems.cpp
  trace_recorder.cpp)
target_link_libraries(
  oscillon_experiment
  PUBLIC oscillon_actors oscillon_hdf5 oscillon_partition oscillon_run_io oscillon_text
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
# The kernels are compiled here, and each must take its rules into its loop whatever their size.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT OSCILLON_SANITIZE)
  set_source_files_properties(system_table.cpp PROPERTIES COMPILE_OPTIONS "-finline-limit=3000;-fno-tree-slp-vectorize")
endif()
