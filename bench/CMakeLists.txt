find_package(PkgConfig REQUIRED)
pkg_check_modules(SYSTEMC REQUIRED IMPORTED_TARGET systemc)

add_executable(systemc_sat peers/systemc_sat.cpp peers/arguments.cpp)
target_link_libraries(systemc_sat PRIVATE oscillon_io fmt::fmt PkgConfig::SYSTEMC)
# Debian builds SystemC as C++17, and links only with programs that say the same.
target_compile_definitions(systemc_sat PRIVATE SC_CPLUSPLUS=201703L SC_INCLUDE_DYNAMIC_PROCESSES)

add_executable(metis_kway peers/metis_kway.cpp peers/arguments.cpp)
target_link_libraries(metis_kway PRIVATE oscillon_io fmt::fmt found::metis)

find_library(CADICAL_LIBRARY cadical REQUIRED)
add_executable(readers peers/readers.cpp)
target_link_libraries(readers PRIVATE oscillon_io fmt::fmt ${CADICAL_LIBRARY})

add_executable(phase_noise peers/phase_noise.cpp peers/arguments.cpp)
target_link_libraries(phase_noise PRIVATE oscillon_experiment fmt::fmt)

add_executable(scattered_updates peers/scattered_updates.cpp peers/arguments.cpp)
target_link_libraries(scattered_updates PRIVATE oscillon_actors oscillon_io fmt::fmt)

if(OSCILLON_SIMGRID)
  add_subdirectory(cluster EXCLUDE_FROM_ALL)
endif()
