oscillon_library(model)
target_include_directories(oscillon_model SYSTEM PUBLIC ${RANDOM123_INCLUDE})
