find_package(PkgConfig REQUIRED)
pkg_check_modules(SYSTEMC REQUIRED IMPORTED_TARGET systemc)

add_executable(systemc_sat systemc_sat.cpp arguments.cpp)
target_link_libraries(systemc_sat PRIVATE oscillon_text fmt::fmt PkgConfig::SYSTEMC)
# Debian builds SystemC as C++17, and links only with programs that say the same.
target_compile_definitions(systemc_sat PRIVATE SC_CPLUSPLUS=201703L SC_INCLUDE_DYNAMIC_PROCESSES)

add_executable(metis_kway metis_kway.cpp arguments.cpp)
target_link_libraries(metis_kway PRIVATE oscillon_text fmt::fmt ${METIS_LIBRARY})

find_library(CADICAL_LIBRARY cadical REQUIRED)
add_executable(readers readers.cpp)
target_link_libraries(readers PRIVATE oscillon_text fmt::fmt ${CADICAL_LIBRARY})

add_executable(phase_noise phase_noise.cpp arguments.cpp)
target_link_libraries(phase_noise PRIVATE oscillon_experiment fmt::fmt)
