oscillon_test(router SOURCES flights_test.cpp own_links_test.cpp theory_test.cpp LIBRARIES oscillon_router)
