oscillon_library(
  problems
  coloring/check.cpp
  coloring/generate.cpp
  coloring/paper_wiring.cpp
  sat/check.cpp
  sat/complete_wiring.cpp
  sat/generate.cpp
  sat/paper_wiring.cpp
  sat/probsat.cpp
  sat/quiet_wiring.cpp
  table/table_wiring.cpp
  tsp/metrics.cpp
  tsp/tours.cpp
  tsp/wiring.cpp)
target_link_libraries(oscillon_problems PUBLIC oscillon_model PRIVATE Boost::headers fmt::fmt)
