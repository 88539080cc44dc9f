oscillon_library(io csv.cpp files.cpp)
target_link_libraries(oscillon_io PUBLIC oscillon_problems oscillon_router PRIVATE fmt::fmt)

add_subdirectory(text)
add_subdirectory(hdf5)
add_subdirectory(run)
