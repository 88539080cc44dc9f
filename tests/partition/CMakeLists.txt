oscillon_test(partition SOURCES place_test.cpp split_test.cpp LIBRARIES oscillon_partition)
