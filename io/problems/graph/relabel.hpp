#pragma once

#include <functional>
#include <string>

#include "io/problems/graph/listed_graph.hpp"

namespace oscillon {

/// Numbers the vertices as they first appear, each with the label for what stood in its place.
void label_by_appearance(ListedGraph& listed, const std::function<std::string(std::uint32_t)>& label_of);

/// The same for a graph whose header declares vertices from 1. Those without an edge come last, unless
/// it is an addition.
void label_declared_vertices(ListedGraph& listed, bool is_addition, const std::string& file);

/// Numbers the vertices of a labelled graph as the problem that it is added to does.
void adopt_numbers(ListedGraph& listed, const GraphReading& reading, const std::string& file);

/// Why an addition with this label is refused.
std::string new_label_cause(const std::string& label);

}  // namespace oscillon
