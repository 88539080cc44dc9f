oscillon_test(model SOURCES containers_test.cpp model_test.cpp paged_test.cpp LIBRARIES oscillon_model)
