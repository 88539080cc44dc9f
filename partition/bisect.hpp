#pragma once

#include <cstdint>
#include <vector>

#include "partition/adjacency.hpp"

namespace oscillon {

/// The side, 0 or 1, of each node, with few edges between the sides and neither above its capacity.
std::vector<std::uint8_t> bisect(const Adjacency& graph, std::uint64_t first_capacity,
                                 std::uint64_t second_capacity);

}  // namespace oscillon
