oscillon_test(
  actors
  SOURCES emission_wrap_test.cpp equivalence_test.cpp fabric_sum_test.cpp generators.cpp many_ranks_test.cpp
          order_test.cpp outlet_overflow_test.cpp post_test.cpp random_scenarios.cpp skipping_test.cpp sleepers_test.cpp
          tick_schedule_test.cpp ../router/drawn_fabrics.cpp
  LIBRARIES oscillon_experiment)

add_executable(test_transport transport_test.cpp)
target_link_libraries(test_transport PRIVATE oscillon_actors Catch2::Catch2WithMain)
execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE)
add_test(NAME "actors.the MPI transport on three ranks"
         COMMAND ${MPIEXEC_EXECUTABLE} -n 3 $<$<STREQUAL:${user},0>:--allow-run-as-root> --oversubscribe --timeout 120
                 --mca mpi_yield_when_idle 1 --mca pml ob1 --mca btl self,vader $<TARGET_FILE:test_transport>
         COMMAND_EXPAND_LISTS)
