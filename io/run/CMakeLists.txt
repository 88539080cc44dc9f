oscillon_library(run_io archive.cpp checkpoint.cpp fabric_figures.cpp load_table.cpp result.cpp trace_summary.cpp)
target_link_libraries(oscillon_run_io PUBLIC oscillon_hdf5 PRIVATE Boost::iostreams Boost::serialization
                                                                 ${DEFLATE_LIBRARY} fmt::fmt nlohmann_json::nlohmann_json)
