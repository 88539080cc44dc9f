#include "router/topology/latency_table.hpp"

#include <algorithm>

namespace oscillon {
namespace {

/// For a stage. Each takes a walk along a route.
constexpr std::uint64_t kMostLatencies = std::uint64_t{1} << 21;

void widen(std::array<Time, 2>& range, Time time) {
  range = {std::min(range[0], time), std::max(range[1], time)};
}

}  // namespace

LatencyTable::LatencyTable(const FabricMap& map) : map_(map) {
  for (const Machine::Stage& shape : map.machine().stages()) {
    Stage& stage = stages_.emplace_back();
    stage.members = shape.interconnect->members();
    stage.extremes.resize(map.tiles() / shape.member_tiles);
    for (TileId tile = 0; tile < map.tiles(); ++tile) {
      stage.ends.push_back({tile / shape.unit_tiles, tile / shape.member_tiles});
      TileId& first = stage.extremes[stage.ends.back().member].first_living;
      if (!map.is_dead(tile)) first = std::min(first, tile);
    }
    if (stage.extremes.size() * stage.members > kMostLatencies) {
      bound_without_table();
      continue;
    }
    stage.across.resize(stage.extremes.size() * stage.members);
    for (std::uint32_t unit = 0; unit < shape.units; ++unit)
      measure_unit(stage, unit, shape.member_tiles, stages_.size() == 1);
  }
  // There may be only one living tile.
  if (least_ == kNever) bound_without_table();
}

Time LatencyTable::walk(TileId from, TileId to) const {
  if (from == to && !map_.spec().routes_local) return 0;
  Time latency = 0;
  map_.follow_route(from, to, [&](Channel channel) {
    latency += map_.settings_of(link_of(channel)).hop_time();
    return true;
  });
  return latency;
}

void LatencyTable::measure_unit(Stage& stage, std::uint32_t unit, TileId member_tiles, bool is_lowest) {
  std::vector<std::uint32_t> living;
  for (std::uint32_t member = unit * stage.members; member < (unit + 1) * stage.members; ++member) {
    if (stage.extremes[member].first_living != kAllTiles) living.push_back(member);
  }
  for (std::size_t index = 0; living.size() > 1 && index < living.size(); ++index) {
    Extremes& own = stage.extremes[living[index]];
    const TileId other = stage.extremes[living[index == 0 ? 1 : 0]].first_living;
    const Time out = walk(own.first_living, other);
    const Time in = walk(other, own.first_living);
    for (TileId tile = own.first_living + 1; tile < (living[index] + 1) * member_tiles; ++tile) {
      if (map_.is_dead(tile)) continue;
      widen(own.out, stage.ends[tile].out = walk(tile, other) - out);
      widen(own.in, stage.ends[tile].in = walk(other, tile) - in);
    }
  }
  for (const std::uint32_t from : living) {
    for (const std::uint32_t to : living) {
      if (from == to && !is_lowest) continue;
      const Extremes& start = stage.extremes[from];
      const Extremes& end = stage.extremes[to];
      const Time across = walk(start.first_living, end.first_living);
      stage.across[std::size_t{from} * stage.members + to % stage.members] = across;
      if (from != to) least_ = std::min(least_, start.out[0] + across + end.in[0]);
      most_ = std::max(most_, start.out[1] + across + end.in[1]);
    }
  }
}

void LatencyTable::bound_without_table() {
  const auto [quickest, slowest] = std::ranges::minmax(map_.settings(), {}, &LinkSpec::hop_time);
  least_ = std::min(least_, quickest.hop_time() + map_.least_last_hop());
  // A route crosses each stage at most twice, and a detour passes each router at most once.
  Time hops = 0;
  for (const Machine::Stage& stage : map_.machine().stages()) {
    const Interconnect& own = *stage.interconnect;
    const bool may_detour = own.traits().is_direct && map_.routing().has_detours();
    hops += Time{2} * (may_detour ? own.stations() - own.members() + 1 : own.traits().most_hops);
  }
  most_ = std::max(most_, std::min(hops, kEndOfTime / slowest.hop_time()) * slowest.hop_time());
}

Time LatencyTable::least_latency(TileRange one, TileRange other) const {
  Time least = kEndOfTime;
  for (const Stage& stage : stages_) {
    // Only a unit that holds the tiles between the two can have tiles of both.
    const std::uint32_t unit = stage.ends[other.first].unit;
    if (stage.ends[one.last - 1].unit != unit) continue;
    if (stage.across.empty()) return least_;
    const std::uint32_t first = unit * stage.members;
    const std::uint32_t end = std::min(stage.ends[other.last - 1].member + 1, first + stage.members);
    const auto try_pair = [&](std::uint32_t from, std::uint32_t to) {
      const Extremes& start = stage.extremes[from];
      const Extremes& finish = stage.extremes[to];
      if (from == to || start.first_living == kAllTiles || finish.first_living == kAllTiles) return;
      least = std::min(
          least, start.out[0] + stage.across[std::size_t{from} * stage.members + to - first] + finish.in[0]);
    };
    for (std::uint32_t a = std::max(stage.ends[one.first].member, first);
         a <= stage.ends[one.last - 1].member; ++a) {
      for (std::uint32_t b = stage.ends[other.first].member; b < end; ++b) {
        try_pair(a, b);
        try_pair(b, a);
      }
    }
  }
  return least;
}

}  // namespace oscillon
