oscillon_test(model SOURCES model_test.cpp LIBRARIES oscillon_model)
