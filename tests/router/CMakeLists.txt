# The reference's routers come as a source, since the engines' library takes long to build.
oscillon_test(router SOURCES flights_test.cpp own_links_test.cpp switching_test.cpp theory_test.cpp
                             ${PROJECT_SOURCE_DIR}/actors/reference/reference_routers.cpp
              LIBRARIES oscillon_router)
