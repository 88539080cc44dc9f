oscillon_test(router SOURCES router_test.cpp theory_test.cpp LIBRARIES oscillon_router)
