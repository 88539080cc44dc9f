#pragma once

#include <array>
#include <memory>

#include "experiment/systems/solver.hpp"

// Our own solvers. The systems are spread over files, since each kernel takes a while to compile.

namespace oscillon {

std::unique_ptr<Solver> sat_system();
std::unique_ptr<Solver> quiet_sat_system();
std::unique_ptr<Solver> complete_sat_system();
std::unique_ptr<Solver> chip_sat_system();
std::unique_ptr<Solver> spiking_sat_system();
std::unique_ptr<Solver> relaxation_sat_system();
std::unique_ptr<Solver> probsat_baseline();
std::unique_ptr<Solver> walksat_baseline();
std::unique_ptr<Solver> gsat_baseline();
std::unique_ptr<Solver> coloring_system();
std::unique_ptr<Solver> quiet_coloring_system();
std::unique_ptr<Solver> chip_coloring_system();
std::unique_ptr<Solver> tsp_system();
std::unique_ptr<Solver> network_system();
std::unique_ptr<Solver> ising_system();
std::unique_ptr<Solver> anneal_baseline();

inline constexpr std::array kBuiltInSolvers{
    sat_system,         quiet_sat_system,      complete_sat_system,   chip_sat_system,
    spiking_sat_system, relaxation_sat_system, probsat_baseline,      walksat_baseline,
    gsat_baseline,      coloring_system,       quiet_coloring_system, chip_coloring_system,
    tsp_system,         network_system,        ising_system,          anneal_baseline};

/// These came after users could take any such name. A user's system takes the place of ours.
inline constexpr std::array kYieldedNames{"ising", "anneal"};

/// Kept for them, so that a system of a later release cannot take a user's name.
inline constexpr std::array kKeptPrefixes{"sat-", "coloring-", "tsp-"};

}  // namespace oscillon
