oscillon_test(judge SOURCES cost_goal_test.cpp goals_test.cpp lows_test.cpp LIBRARIES oscillon_experiment)
