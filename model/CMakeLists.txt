oscillon_library(model)
target_include_directories(oscillon_model SYSTEM PUBLIC ${RANDOM123_INCLUDE})
target_link_libraries(oscillon_model PRIVATE Threads::Threads)
