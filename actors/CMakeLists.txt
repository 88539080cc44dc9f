oscillon_library(actors)
target_link_libraries(oscillon_actors PUBLIC oscillon_router PRIVATE found::caf MPI::MPI_CXX Threads::Threads
                                                                     tsl::robin_map)
