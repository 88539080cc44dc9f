oscillon_library(partition adjacency.cpp bisect.cpp metis_call.cpp place.cpp split.cpp)
target_link_libraries(oscillon_partition PUBLIC oscillon_model oscillon_router PRIVATE ${METIS_LIBRARY})
