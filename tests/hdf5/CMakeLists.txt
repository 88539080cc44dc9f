oscillon_test(hdf5 SOURCES network_file_test.cpp trace_test.cpp LIBRARIES oscillon_io HDF5::HDF5)
