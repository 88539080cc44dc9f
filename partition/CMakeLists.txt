oscillon_library(partition)
target_link_libraries(oscillon_partition PUBLIC oscillon_model oscillon_router PRIVATE found::metis Threads::Threads)
