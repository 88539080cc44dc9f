oscillon_test(text SOURCES input_test.cpp problem_test.cpp toml_test.cpp LIBRARIES oscillon_text)
