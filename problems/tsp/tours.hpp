#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/ids.hpp"
#include "problems/tsp/tsp.hpp"

namespace oscillon {

/// The length of the closed tour, or nothing unless it has every city once. Every tour passes through here.
std::optional<std::int64_t> tour_length(const Tsp& tsp, std::span<const City> tour);

/// What a network's firings have added up to.
struct TourLog {
  /// The edge nodes that have fired since the completion node did, as far as there can be a tour in them.
  std::vector<NodeId> fired;
  /// From city 0. Empty until there is one.
  std::vector<City> best;
  std::int64_t best_length = 0;
  std::uint64_t valid = 0;
  std::uint64_t spoilt = 0;
};

/// Takes note that a node fired. If that completes a valid tour, returns its length.
std::optional<std::int64_t> note_firing(const Tsp& tsp, NodeId node, TourLog& log);

}  // namespace oscillon
