pkg_check_modules(SIMGRID REQUIRED IMPORTED_TARGET simgrid)

# The whole room is compiled again, because oscillon_actors holds it as one object, which must not be linked.
file(GLOB transport CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/actors/transport/*.cpp)
add_library(simulated_transport OBJECT ${transport})
target_include_directories(simulated_transport SYSTEM PRIVATE ${SIMGRID_INCLUDEDIR}/smpi)
target_link_libraries(simulated_transport PRIVATE oscillon_model PkgConfig::SIMGRID)
# The linter is to see these files once, as the product has them.
set_target_properties(simulated_transport PROPERTIES UNITY_BUILD ${OSCILLON_UNITY} EXPORT_COMPILE_COMMANDS OFF)

add_executable(simulated_cluster main.cpp cluster.cpp clock.cpp)
# SimGrid comes first, so that the MPI calls are its own and not Open MPI's.
target_link_libraries(simulated_cluster PRIVATE simulated_transport PkgConfig::SIMGRID oscillon_cli fmt::fmt)
# That is std::chrono::steady_clock::now, which clock.cpp replaces.
target_link_options(simulated_cluster PRIVATE LINKER:--wrap=_ZNSt6chrono3_V212steady_clock3nowEv)
set_target_properties(simulated_cluster PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
