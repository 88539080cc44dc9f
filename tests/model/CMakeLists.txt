oscillon_test(model SOURCES model_test.cpp paged_test.cpp LIBRARIES oscillon_model)
