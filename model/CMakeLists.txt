oscillon_library(model network.cpp oscillator.cpp placed_network.cpp record.cpp)
target_include_directories(oscillon_model SYSTEM PUBLIC ${RANDOM123_INCLUDE})
