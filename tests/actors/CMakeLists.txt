oscillon_test(
  actors
  SOURCES emission_wrap_test.cpp equivalence_test.cpp fabric_sum_test.cpp generators.cpp many_ranks_test.cpp
          order_test.cpp outlet_overflow_test.cpp post_test.cpp random_scenarios.cpp skipping_test.cpp sleepers_test.cpp
          tick_schedule_test.cpp ../router/drawn_fabrics.cpp
  LIBRARIES oscillon_experiment)

add_executable(test_transport transport_test.cpp)
target_link_libraries(test_transport PRIVATE oscillon_actors Catch2::Catch2WithMain)
# All ranks must take the tests in one order, and Catch2 3 would draw it.
add_test(NAME "actors.the MPI transport on three ranks"
         COMMAND ${OSCILLON_PYTHON} -B ${PROJECT_SOURCE_DIR}/scripts/local_mpirun.py -n 3 $<TARGET_FILE:test_transport>
                 --order decl)
