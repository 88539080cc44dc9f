oscillon_library(
  experiment
  baseline.cpp
  emulation.cpp
  engine_limits.cpp
  experiment.cpp
  goal.cpp
  host.cpp
  load.cpp
  memory_check.cpp
  monitor.cpp
  observers.cpp
  options.cpp
  port_tally.cpp
  realtime_loop.cpp
  referee.cpp
  replay.cpp
  run_loop.cpp
  run_plan.cpp
  share_out.cpp
  sweep/child.cpp
  sweep/folder.cpp
  sweep/journal.cpp
  sweep/manifest.cpp
  sweep/plan.cpp
  sweep/summary.cpp
  sweep/sweep.cpp
  system_result.cpp
  systems.cpp
  systems/baselines.cpp
  systems/delivery.cpp
  trace_recorder.cpp)
target_link_libraries(
  oscillon_experiment
  PUBLIC oscillon_actors oscillon_hdf5 oscillon_partition oscillon_run_io oscillon_text
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
# The kernels are compiled here. Each must take its rules into its loop whatever their size, and vector
# reads of what was just stored by member would stall it.
set(kernels
    systems/chip.cpp
    systems/coloring.cpp
    systems/complete_sat.cpp
    systems/growing.cpp
    systems/network.cpp
    systems/quiet_sat.cpp
    systems/relaxation_sat.cpp
    systems/sat.cpp
    systems/spiking_sat.cpp
    systems/tsp.cpp)
target_sources(oscillon_experiment PRIVATE ${kernels})
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT OSCILLON_SANITIZE)
  # The last is for clang-tidy, which reads these options too.
  set(tuning -finline-limit=3000 -fno-tree-slp-vectorize -Wno-ignored-optimization-argument)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "${tuning}")
endif()
