oscillon_library(text
  byte_sink.cpp byte_source.cpp encoding.cpp scanner.cpp words.cpp
  dimacs_header.cpp read_cnf.cpp read_graph.cpp read_problem.cpp json_solution.cpp read_start.cpp
  read_tsplib.cpp write_problem.cpp
  toml_text.cpp toml_file.cpp read_network.cpp read_study.cpp fabric_file.cpp fabric_presets.cpp fabric_survey.cpp)
target_link_libraries(oscillon_text PUBLIC oscillon_io
  PRIVATE Boost::iostreams fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
