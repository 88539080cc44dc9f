oscillon_library(router tree.cpp)
target_link_libraries(oscillon_router PUBLIC oscillon_model)
