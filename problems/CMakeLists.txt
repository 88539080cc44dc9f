add_library(oscillon_problems INTERFACE)
target_link_libraries(oscillon_problems INTERFACE oscillon_model)

oscillon_library(generators sat/generate.cpp coloring/generate.cpp)
target_link_libraries(oscillon_generators PUBLIC oscillon_problems PRIVATE Boost::headers fmt::fmt)
