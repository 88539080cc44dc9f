oscillon_test(realtime SOURCES realtime_test.cpp ../router/drawn_fabrics.cpp LIBRARIES oscillon_experiment)
