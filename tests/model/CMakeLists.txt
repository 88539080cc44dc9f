oscillon_test(model SOURCES chained_log_test.cpp clock_test.cpp containers_test.cpp model_test.cpp paged_test.cpp
              LIBRARIES oscillon_model)
