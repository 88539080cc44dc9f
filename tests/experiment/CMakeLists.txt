oscillon_test(experiment SOURCES driver_test.cpp host_test.cpp options_test.cpp simulation_test.cpp
              LIBRARIES oscillon_experiment)
