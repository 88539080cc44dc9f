#pragma once

#include "model/network.hpp"
#include "problems/tsp/tsp.hpp"

namespace oscillon {

/// The edge nodes come row by row, with none on the diagonal and none into city 0. The completion node is
/// the last.
struct TspNodes {
  struct Edge {
    City from;
    City to;
  };

  City cities;

  [[nodiscard]] NodeId completion() const { return (cities - 1) * (cities - 1); }
  [[nodiscard]] NodeId count() const { return completion() + 1; }

  [[nodiscard]] Edge edge_of(NodeId node) const {
    if (node < cities - 1) return {0, node + 1};
    const City from = (node - (cities - 1)) / (cities - 2) + 1;
    const City to = (node - (cities - 1)) % (cities - 2) + 1;
    return {from, to < from ? to : to + 1};
  }
};

/// The network of TspEdge and TourCompletion. The longest edge ticks once a cycle.
Network wire_tsp(const Tsp& tsp);

/// The size of that network, found without making it.
NetworkSize tsp_size(const Tsp& tsp);

}  // namespace oscillon
