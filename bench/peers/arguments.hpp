#pragma once

#include <cstdint>
#include <string>

#include "problems/sat/cnf.hpp"

// The arguments of the benchmarks' peers. Both functions throw UserError.

namespace oscillon::bench {

/// The formula as it is wired: without repeated literals, and without tautologies.
Cnf read_wired_formula(const std::string& path);

std::uint64_t whole_number(const std::string& name, const std::string& text, std::uint64_t least,
                           std::uint64_t most);

}  // namespace oscillon::bench
