#include "router/topology/survey.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <set>

#include "router/topology/distances.hpp"
#include "router/topology/max_flow.hpp"

namespace oscillon {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();
/// Beyond so many tiles, a fabric that has no formula is sampled.
constexpr TileId kMostTilesToPair = 2048;
constexpr TileId kTilesInASample = 509;

using RateOf = std::function<double(const Link&)>;

double hop_at(const FabricMap& map, std::size_t level) {
  return static_cast<double>(map.settings()[level].hop_time());
}

double ordered_pairs(const FabricMap& map) {
  return static_cast<double>(map.tiles()) * (map.tiles() - 1);
}

/// Two tiles take a level's links, once up and once down, unless one station below it is above both.
double mean_latency_in_tree(const FabricMap& map) {
  double sum = 0;
  const std::uint64_t tiles = map.tiles();
  for (std::uint64_t level = 0, span = 1; span < tiles;
       ++level, span *= map.machine().tiers().front().arity) {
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
double bisection_of_tree(const FabricMap& map, const RateOf& rate_of) {
  // By station: the weakest cut below it, if it is counted with the first half, and if with the second.
  std::vector<std::array<double, 2>> cuts(map.stations());
  for (TileId tile = 0; tile < map.tiles(); ++tile) cuts[tile][tile < map.tiles() / 2 ? 1 : 0] = kUnlimited;
  for (const Link& up : map.links().first(map.stations() - 1)) {
    for (const int half : {0, 1})
      cuts[up.to][half] += std::min(cuts[up.from][half], cuts[up.from][1 - half] + rate_of(up));
  }
  return std::ranges::min(cuts.back());
}

double mean_latency_in_grid(const FabricMap& map) {
  const auto [columns, rows] = map.plain()->size();
  const std::uint32_t in_last_row = map.tiles() - (rows - 1) * columns;
  const bool wraps = map.plain()->traits().has_rings;
  const double across = hops_along(columns, wraps, rows - 1, in_last_row, 1);
  const double down = hops_along(rows, wraps, in_last_row, rows - 1, columns - in_last_row);
  return 2 * hop_at(map, 0) + (across * hop_at(map, 1) + down * hop_at(map, 2)) / ordered_pairs(map);
}

/// The weaker of the two straight cuts.
double bisection_of_grid(const FabricMap& map, const RateOf& rate_of) {
  const auto [columns, rows] = map.plain()->size();
  const auto rate_at = [&](std::uint16_t level) {
    return rate_of({.from = 0, .to = 0, .level = level, .settings = level});
  };
  const double cut =
      std::min(columns > 1 ? rows * rate_at(1) : kUnlimited, rows > 1 ? columns * rate_at(2) : kUnlimited);
  return map.plain()->traits().has_rings ? 2 * cut : cut;
}

bool is_regular_grid(const FabricMap& map) {
  return map.is_regular(Topology::kMesh) || map.is_regular(Topology::kTorus);
}

/// The flow from the tiles that `is_first` picks, unless either side has under a third of the living ones.
double flow_across(const FabricMap& map, const auto& is_first, const RateOf& rate_of) {
  std::vector<bool> sends(map.tiles());
  std::uint64_t living = 0;
  for (TileId tile = 0; tile < map.tiles(); ++tile) {
    sends[tile] = is_first(tile);
    living += sends[tile] && !map.is_dead(tile) ? 1 : 0;
  }
  const bool is_even = 3 * std::min(living, map.living_tiles() - living) >= map.living_tiles();
  return is_even ? max_flow(map, sends, rate_of) : kUnlimited;
}

/// The weakest of the halves of all tiles, those of the living ones, and the straight cuts of a grid at the
/// top.
double bisection_by_flow(const FabricMap& map, const RateOf& rate_of) {
  if (map.living_tiles() < 2) return 0;
  TileId middle = 0;
  for (TileId living = 0; living < map.living_tiles() / 2; ++middle) living += map.is_dead(middle) ? 0 : 1;
  double least = kUnlimited;
  for (const TileId end : std::set{middle, map.tiles() / 2})
    least = std::min(least, flow_across(
                                map, [=](TileId tile) { return tile < end; }, rate_of));

  // A straight cut may have fewer tiles on one side, whose own links must not count for it.
  const RateOf between_routers = [&](const Link& link) {
    return link.from < map.tiles() || link.ends_at_tile ? kUnlimited : rate_of(link);
  };
  const Machine::Stage& top = map.machine().stages().back();
  const Position size = top.interconnect->size();
  for (const auto axis : {&Position::x, &Position::y}) {
    const auto is_first = [&](TileId tile) {
      return top.interconnect->position_of(tile / top.member_tiles).*axis < size.*axis / 2;
    };
    least = std::min(least, flow_across(map, is_first, between_routers));
  }
  return least;
}

double bisection_of(const FabricMap& map, const RateOf& rate_of) {
  const TileId half = map.tiles() / 2;
  if (map.living_tiles() == map.tiles()) {
    if (map.is_regular(Topology::kTree)) return bisection_of_tree(map, rate_of);
    if (is_regular_grid(map))
      return std::min(half * rate_of(map.links().front()), bisection_of_grid(map, rate_of));
  }
  return bisection_by_flow(map, rate_of);
}

void pair_tiles(const FabricMap& map, const Distances& distances, FabricSurvey& survey) {
  std::vector<TileAddress> tiles;
  survey.is_sampled = map.tiles() > kMostTilesToPair;
  const TileId count = survey.is_sampled ? kTilesInASample : map.tiles();
  for (std::uint64_t index = 0; index < count; ++index) {
    const auto tile = static_cast<TileId>(index * (map.tiles() - 1) / std::max(count - 1, 1U));
    if (!map.is_dead(tile)) tiles.push_back(distances.address_of(tile));
  }
  if (tiles.size() < 2) return;
  // A sample may have no two tiles of one chip.
  if (!survey.is_sampled) survey.least_latency = kNever;
  survey.most_latency = 0;
  for (const TileAddress from : tiles) {
    for (const TileAddress to : tiles) {
      if (from == to) continue;
      const Time latency = distances.latency(from, to);
      survey.least_latency = std::min(survey.least_latency, latency);
      survey.most_latency = std::max(survey.most_latency, latency);
      survey.mean_latency += static_cast<double>(latency);
    }
  }
  survey.mean_latency /= static_cast<double>(tiles.size() * (tiles.size() - 1));
}

}  // namespace

double rate_by_credits(const FabricMap& map, const LinkSpec& link) {
  const double rate = link.rate_mhz > 0 ? link.rate_mhz : kUnlimited;
  if (!map.is_rate_limited() || map.spec().drops_when_full) return rate;
  const bool has_enough = link.rate_mhz > 0 && link.buffer >= link.buffer_for_full_rate();
  return has_enough ? rate : link.buffer * 1e6 / static_cast<double>(link.credit_loop());
}

FabricSurvey survey_of(const FabricMap& map) {
  FabricSurvey survey;
  survey.routers = map.stations() - map.tiles();
  survey.links_by_level.resize(map.levels().size());
  for (const Link& link : map.links()) ++survey.links_by_level[link.level];

  const Distances distances(map);
  survey.least_latency = distances.least_latency();
  survey.most_latency = distances.most_latency();
  const bool all_live = map.living_tiles() == map.tiles();
  if (all_live && is_regular_grid(map)) {
    survey.mean_latency = mean_latency_in_grid(map);
  } else if (all_live && map.is_regular(Topology::kTree)) {
    survey.mean_latency = mean_latency_in_tree(map);
  } else if (map.is_regular(Topology::kBus)) {
    survey.mean_latency = static_cast<double>(survey.least_latency);
  } else {
    pair_tiles(map, distances, survey);
  }

  const RateOf rate_of = [&](const Link& link) {
    const double rate = map.settings()[link.settings].rate_mhz;
    return rate > 0 ? rate : kUnlimited;
  };
  survey.bisection_mhz = bisection_of(map, rate_of);
  survey.bisection_by_credits_mhz = bisection_of(map, [&](const Link& link) {
    return link.ends_at_tile ? rate_of(link) : rate_by_credits(map, map.settings()[link.settings]);
  });
  return survey;
}

}  // namespace oscillon
