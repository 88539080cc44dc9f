#pragma once

#include <span>
#include <vector>

#include "model/ids.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/fixed_values.hpp"
#include "problems/sat/cnf.hpp"

// Colouring as SAT. Counting from 0, variable v * colors + c says that vertex v may have colour c.

namespace oscillon {

/// A clause for each vertex, that it has some colour; then one for each edge and colour, that not both ends
/// have it. Nothing forbids a vertex several colours.
Cnf encode_coloring(const Graph& graph, std::uint32_t colors);

/// A fixed vertex has its own colour, and no other.
FixedValues encode_fixed_colors(const FixedValues& fixed, std::uint32_t colors);

/// Each vertex takes its lowest true colour, or the first if none is true.
std::vector<Value> decode_colors(std::span<const Value> assignment, std::uint32_t colors);

}  // namespace oscillon
