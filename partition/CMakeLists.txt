oscillon_library(partition adjacency.cpp bisection.cpp coarsen.cpp metis_call.cpp place.cpp split.cpp
                           tree_partition.cpp)
target_link_libraries(oscillon_partition PUBLIC oscillon_model oscillon_router PRIVATE ${METIS_LIBRARY})
