# The reference's routers come as a source, since the engines' library takes long to build.
oscillon_test(router SOURCES drawn_fabrics.cpp flights_test.cpp machine_test.cpp overload_test.cpp own_links_test.cpp
                             switching_test.cpp theory_test.cpp
                             ${PROJECT_SOURCE_DIR}/actors/reference/reference_routers.cpp
              LIBRARIES oscillon_router)
