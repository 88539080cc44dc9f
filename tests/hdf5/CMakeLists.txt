oscillon_test(hdf5 SOURCES network_file_test.cpp trace_test.cpp LIBRARIES oscillon_hdf5 HDF5::HDF5)
