#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "model/search.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// probSAT (Balint and Schöning, 2012), with cached break counts: the sequential baseline for the networks.
std::unique_ptr<Search> make_probsat(const Cnf& cnf, std::span<const Value> start, std::uint64_t seed);

}  // namespace oscillon
