oscillon_test(text SOURCES encoding_test.cpp forms_test.cpp input_test.cpp json_solution_test.cpp problem_test.cpp
                           toml_test.cpp LIBRARIES oscillon_io)
