oscillon_library(io)
target_link_libraries(
  oscillon_io
  PUBLIC oscillon_problems oscillon_router
  PRIVATE Boost::iostreams Boost::serialization HDF5::HDF5 found::deflate found::lzma fmt::fmt
          nlohmann_json::nlohmann_json Iconv::Iconv tomlplusplus::tomlplusplus tsl::robin_map)
# GCC 12 turns the byte shuffles into vector code only at this level.
set_source_files_properties(hdf5/chunk_codec.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
