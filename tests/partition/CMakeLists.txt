oscillon_test(partition SOURCES place_test.cpp split_test.cpp threads_test.cpp ../router/drawn_fabrics.cpp
              LIBRARIES oscillon_partition)
