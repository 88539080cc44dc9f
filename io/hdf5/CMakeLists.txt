oscillon_library(hdf5
  store/chunk_codec.cpp store/file_reader.cpp store/file_writer.cpp store/library.cpp
  network_file.cpp node_filter.cpp problem_columns.cpp trace.cpp trace_csv.cpp trace_cursor.cpp
  trace_fabric.cpp trace_fabric_csv.cpp
  trace_folder.cpp trace_layout.cpp trace_manifest.cpp trace_review.cpp trace_writer.cpp)
target_link_libraries(oscillon_hdf5 PUBLIC oscillon_io PRIVATE HDF5::HDF5 ${DEFLATE_LIBRARY} fmt::fmt)
# GCC 12 turns the byte shuffles into vector code only at this level.
set_source_files_properties(store/chunk_codec.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
