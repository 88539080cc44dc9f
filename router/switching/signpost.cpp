#include "router/switching/signpost.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <span>

namespace oscillon::switching {

Signpost::Signpost(const FabricMap& map, Channel channel, const std::function<Exit(Channel)>& exit_for) {
  std::vector<RoutePlace> ends;
  if (!map.is_source_queue(channel)) ends = map.routing().partings_at(map.links()[link_of(channel)].to);
  ends.push_back(map.tiles());
  std::ranges::sort(ends);
  RoutePlace first = 0;
  for (const RoutePlace end : ends) {
    if (end == first) continue;
    const Channel next = map.next_channel(channel, map.tile_at(first));
    if (signs_.empty() || signs_.back().exit.channel != next)
      signs_.push_back({exit_for(next), first, 0, false, false});
    signs_.back().last = end - 1;
    first = end;
  }
  lasts_.fill(std::numeric_limits<std::int32_t>::max());
  for (std::size_t index = 0; index < std::min(signs_.size() - 1, lasts_.size()); ++index)
    lasts_[index] = static_cast<std::int32_t>(signs_[index].last);

  // The last and the first may be one run, as for the way up a tree.
  const bool wraps = signs_.size() > 1 && signs_.front().exit.channel == signs_.back().exit.channel;
  if (wraps) signs_.front().first = signs_.back().first;
  signs_.back().last = wraps ? signs_.front().last : std::numeric_limits<RoutePlace>::max();
  std::map<Channel, std::uint32_t> runs;
  for (const Sign& sign : std::span(signs_).subspan(wraps ? 1 : 0)) ++runs[sign.exit.channel];
  for (Sign& sign : signs_) {
    sign.is_alone = signs_.size() == 1;
    sign.has_twin = runs[sign.exit.channel] > 1;
  }
}

const Sign& Signpost::search(RoutePlace place) const {
  return *std::ranges::lower_bound(signs_.begin(), signs_.end() - 1, place, {}, &Sign::last);
}

}  // namespace oscillon::switching
