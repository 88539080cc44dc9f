#include "problems/tsp/tours.hpp"

#include <utility>

#include "problems/tsp/wiring.hpp"

namespace oscillon {
namespace {

/// The cities along these edges from city 0, or none if an edge does not go on from the one before.
std::vector<City> path_along(TspNodes nodes, std::span<const NodeId> fired) {
  std::vector<City> path;
  path.reserve(fired.size() + 1);
  path.push_back(0);
  for (const NodeId node : fired) {
    const auto [from, to] = nodes.edge_of(node);
    if (from != path.back()) return {};
    path.push_back(to);
  }
  return path;
}

}  // namespace

std::optional<std::int64_t> tour_length(const Tsp& tsp, std::span<const City> tour) {
  if (tour.size() != tsp.cities) return std::nullopt;
  std::vector<bool> visited(tsp.cities);
  for (const City city : tour) {
    if (city >= tsp.cities || visited[city]) return std::nullopt;
    visited[city] = true;
  }
  std::int64_t length = 0;
  City previous = tour.back();
  for (const City city : tour) length += tsp.distance(std::exchange(previous, city), city);
  return length;
}

std::optional<std::int64_t> note_firing(const Tsp& tsp, NodeId node, TourLog& log) {
  const TspNodes nodes{tsp.cities};
  if (node != nodes.completion()) {
    // One edge too many is enough to spoil the tour.
    if (log.fired.size() < tsp.cities) log.fired.push_back(node);
    return std::nullopt;
  }
  std::vector<City> tour = path_along(nodes, log.fired);
  log.fired.clear();
  const std::optional<std::int64_t> length = tour_length(tsp, tour);
  ++(length ? log.valid : log.spoilt);
  if (length && (log.best.empty() || *length < log.best_length)) {
    log.best = std::move(tour);
    log.best_length = *length;
  }
  return length;
}

}  // namespace oscillon
