#pragma once

#include "model/network.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// A clause node has a state for each of these, and one for being fulfilled.
inline constexpr std::uint32_t kChipClauseLength = 3;

/// A formula on chip nodes: a binary one for each variable, then one of four states for each clause. No
/// clause may have more than kChipClauseLength distinct literals.
Network wire_chip_sat(const Cnf& cnf);

NetworkSize chip_sat_size(const Cnf& cnf);

std::uint64_t chip_sat_cells(const Cnf& cnf);

}  // namespace oscillon
