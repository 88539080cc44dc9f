#pragma once

#include "partition/bisection.hpp"

namespace oscillon {

/// Whether few of the edges are cut, as where the graph lies in a plane. Otherwise smoothing only does harm.
bool has_thin_border(const WeightedGraph& graph, const Sides& sides);

/// Irons out bends in the border that are too long for moves of single nodes: the sides blur into each other,
/// and are then parted again in the ratio of the capacities.
Sides smoothed(const WeightedGraph& graph, const Pulls& pulls, Sides sides, Capacities capacities);

}  // namespace oscillon
