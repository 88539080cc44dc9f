#pragma once

#include <cstdint>

#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Uniform random k-SAT: round(ratio * variables) clauses, each of k distinct variables. A planted formula
/// draws its clauses from those that a hidden assignment satisfies. Refusals name the options of `generate`.
Cnf generate_formula(std::uint32_t variables, double ratio, std::uint32_t k, bool planted,
                     std::uint64_t seed);

}  // namespace oscillon
