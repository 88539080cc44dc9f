oscillon_test(problems SOURCES rules_test.cpp LIBRARIES oscillon_problems)
