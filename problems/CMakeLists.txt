oscillon_library(problems)
target_link_libraries(oscillon_problems PUBLIC oscillon_model PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
