oscillon_test(generate SOURCES generate_test.cpp LIBRARIES oscillon_problems)
