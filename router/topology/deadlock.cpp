#include "router/topology/deadlock.hpp"

#include <algorithm>
#include <stdexcept>

namespace oscillon {
namespace {

/// A second or so.
constexpr std::uint64_t kMostPairsToCheck = std::uint64_t{1} << 24;

/// By channel, those that wait on it.
std::vector<std::vector<Channel>> find_waits(const FabricMap& map,
                                             const std::function<Channel(Channel, TileId)>& next) {
  std::vector<std::vector<Channel>> waiting(kLanes * map.links().size());
  std::vector<TileId> walked_to(waiting.size(), kAllTiles);
  for (TileId to = 0; to < map.tiles(); ++to) {
    for (TileId from = 0; from < map.tiles() && !map.is_dead(to); ++from) {
      if (map.is_dead(from)) continue;
      Channel channel = channel_of(FabricMap::first_link(from), 0);
      while (!map.ends_at_tile(link_of(channel)) && std::exchange(walked_to[channel], to) != to) {
        const Channel before = std::exchange(channel, next(channel, to));
        std::vector<Channel>& behind = waiting[channel];
        // A tile takes whatever comes, and nothing waits on a tile's first link but its queue.
        if (!map.ends_at_tile(link_of(channel)) && link_of(before) >= map.tiles() &&
            std::ranges::find(behind, before) == behind.end())
          behind.push_back(before);
      }
    }
  }
  return waiting;
}

}  // namespace

std::vector<Channel> find_circle_of_waits(const FabricMap& map,
                                          const std::function<Channel(Channel, TileId)>& next) {
  const std::vector<std::vector<Channel>> waiting = find_waits(map, next);
  // A channel drains once all that it waits on do.
  std::vector<std::uint32_t> waits(waiting.size());
  for (const std::vector<Channel>& behind : waiting) {
    for (const Channel channel : behind) ++waits[channel];
  }
  std::vector<Channel> drained;
  for (Channel channel = 0; channel < waits.size(); ++channel) {
    if (waits[channel] == 0) drained.push_back(channel);
  }
  for (std::size_t index = 0; index < drained.size(); ++index) {
    for (const Channel channel : waiting[drained[index]]) {
      if (--waits[channel] == 0) drained.push_back(channel);
    }
  }
  std::vector<Channel> stuck;
  for (Channel channel = 0; channel < waits.size(); ++channel) {
    if (waits[channel] > 0) stuck.push_back(channel);
  }
  return stuck;
}

void require_no_circle_of_waits(const FabricMap& map) {
  if (!map.is_rate_limited() || map.spec().drops_when_full || map.plain() != nullptr ||
      std::uint64_t{map.tiles()} * map.stations() > kMostPairsToCheck)
    return;
  const std::vector<Channel> stuck =
      find_circle_of_waits(map, [&](Channel channel, TileId to) { return map.next_channel(channel, to); });
  if (stuck.empty()) return;
  const Link& link = map.links()[link_of(stuck.front())];
  throw std::logic_error("the fabric's routes could deadlock, as on the link from " + map.name_of(link.from) +
                         " to " + map.name_of(link.to));
}

}  // namespace oscillon
