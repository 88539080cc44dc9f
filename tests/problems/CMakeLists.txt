oscillon_test(problems SOURCES chip_test.cpp fixed_values_test.cpp local_search_test.cpp
                               quadratic_test.cpp rules_test.cpp
              LIBRARIES oscillon_problems)
