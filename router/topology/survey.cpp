#include "router/topology/survey.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "router/topology/distances.hpp"

namespace oscillon {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

double rate_at(const FabricMap& map, std::size_t level) {
  const double rate = map.spec().link_at(level).rate_mhz;
  return rate > 0 ? rate : kUnlimited;
}

double hop_at(const FabricMap& map, std::size_t level) {
  return static_cast<double>(map.spec().link_at(level).hop_time());
}

double ordered_pairs(const FabricMap& map) {
  return static_cast<double>(map.tiles()) * (map.tiles() - 1);
}

/// Two tiles take a level's links, once up and once down, unless one station below it is above both.
double mean_latency_in_tree(const FabricMap& map) {
  double sum = 0;
  const std::uint64_t tiles = map.tiles();
  for (std::uint64_t level = 0, span = 1; span < tiles; ++level, span *= map.spec().arity) {
    const std::uint64_t rest = tiles % span;
    const std::uint64_t pairs_apart = tiles * tiles - (tiles - rest) * span - rest * rest;
    sum += 2 * hop_at(map, level) * static_cast<double>(pairs_apart);
  }
  return sum / ordered_pairs(map);
}

/// The hops along one side of a grid, summed over all ordered pairs of tiles. Each of its places has `all`
/// tiles, and the first `fuller` have `more` on top of those.
double hops_along(std::int64_t side, bool wraps, double all, std::int64_t fuller, double more) {
  double sum = 0;
  for (std::int64_t gap = 1; gap < side; ++gap) {
    const auto both_fuller = static_cast<double>(std::max<std::int64_t>(fuller - gap, 0));
    const auto first_fuller = static_cast<double>(std::min(fuller, side - gap));
    const double pairs = all * all * static_cast<double>(side - gap) +
                         all * more * (first_fuller + both_fuller) + more * more * both_fuller;
    sum += 2 * pairs * static_cast<double>(wraps ? std::min(gap, side - gap) : gap);
  }
  return sum;
}

/// The weakest set of links that parts the first half of the tiles from the rest.
double bisection_of_tree(const FabricMap& map) {
  // By station: the weakest cut below it, if it is counted with the first half, and if with the second.
  std::vector<std::array<double, 2>> cuts(map.stations());
  for (TileId tile = 0; tile < map.tiles(); ++tile) cuts[tile][tile < map.tiles() / 2 ? 1 : 0] = kUnlimited;
  for (const Link& up : map.links().first(map.stations() - 1)) {
    for (const int half : {0, 1})
      cuts[up.to][half] += std::min(cuts[up.from][half], cuts[up.from][1 - half] + rate_at(map, up.level));
  }
  return std::ranges::min(cuts.back());
}

void survey_grid(const FabricMap& map, FabricSurvey& survey) {
  const Grid grid(map.spec(), map.tiles());
  const std::uint32_t columns = survey.columns = grid.width();
  const std::uint32_t rows = survey.rows = grid.height();
  const std::uint32_t in_last_row = map.tiles() - (rows - 1) * columns;
  const bool wraps = map.spec().topology == Topology::kTorus;
  const double across = hops_along(columns, wraps, rows - 1, in_last_row, 1);
  const double down = hops_along(rows, wraps, in_last_row, rows - 1, columns - in_last_row);
  survey.mean_latency =
      2 * hop_at(map, 0) + (across * hop_at(map, 1) + down * hop_at(map, 2)) / ordered_pairs(map);
  const double straight_cut = std::min(columns > 1 ? rows * rate_at(map, 1) : kUnlimited,
                                       rows > 1 ? columns * rate_at(map, 2) : kUnlimited);
  survey.bisection_mhz = std::min(survey.bisection_mhz, (wraps ? 2 : 1) * straight_cut);
}

}  // namespace

FabricSurvey survey_of(const FabricMap& map) {
  FabricSurvey survey;
  survey.routers = map.stations() - map.tiles();
  survey.links_by_level.resize(map.levels().size());
  for (const Link& link : map.links()) ++survey.links_by_level[link.level];
  const Distances distances(map);
  survey.least_latency = distances.least_latency();
  survey.most_latency = distances.most_latency();
  const TileId half = map.tiles() / 2;
  survey.bisection_mhz = half * rate_at(map, 0);
  if (map.spec().is_grid()) {
    survey_grid(map, survey);
  } else if (map.spec().topology == Topology::kTree) {
    survey.mean_latency = mean_latency_in_tree(map);
    survey.bisection_mhz = bisection_of_tree(map);
  } else {
    survey.mean_latency = static_cast<double>(survey.least_latency);
    survey.bisection_mhz = std::min(survey.bisection_mhz, rate_at(map, 1));
  }
  return survey;
}

}  // namespace oscillon
