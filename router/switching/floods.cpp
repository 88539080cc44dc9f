#include "router/switching/floods.hpp"

#include <algorithm>

namespace oscillon {

Floods::Floods(const FabricMap& map) : map_(map) {
  for (RoutePlace place = 0; place < map.tiles(); ++place) {
    if (!map.is_dead(map.tile_at(place))) living_.push_back(place);
    living_up_to_.push_back(static_cast<std::uint32_t>(living_.size()));
  }
}

const std::vector<Destination>& Floods::runs_of(TileRange flooded) {
  const auto [known, is_new] = known_runs_.try_emplace({flooded.first, flooded.last});
  if (!is_new) return known->second;
  std::vector<Destination> runs;
  for (TileId tile = flooded.first; tile < flooded.last; ++tile) {
    if (!map_.is_dead(tile)) runs.push_back({tile, 0, 0});
  }
  fold(runs);
  known->second.assign(runs.begin(), runs.end());
  return known->second;
}

void Floods::find_addressees(TileId from, std::span<const Destination> destinations,
                             std::vector<Destination>& addressees) {
  addressees.clear();
  exceptions_.assign(destinations.begin(), destinations.end());
  if (!map_.spec().routes_local)
    std::erase_if(exceptions_, [=](const Destination& to) { return to.tile == from; });
  if (exceptions_.empty()) return;
  const std::vector<Destination>& runs = runs_of(map_.flooded_for(from, exceptions_));
  // With no targets, the source only leaves a gap.
  if (std::ranges::count(exceptions_, from, &Destination::tile) == 0) exceptions_.push_back({from, 0, 0});
  std::ranges::sort(exceptions_, {}, [this](const Destination& to) { return last_index(to); });

  auto exception = exceptions_.begin();
  for (const Destination& run : runs) {
    std::uint32_t next = first_index(run);
    for (; exception != exceptions_.end() && last_index(*exception) <= last_index(run); ++exception) {
      const std::uint32_t index = last_index(*exception);
      if (next < index) addressees.push_back(run_of(next, index - 1));
      if (exception->targets > 0) addressees.push_back(*exception);
      next = index + 1;
    }
    if (next <= last_index(run)) addressees.push_back(run_of(next, last_index(run)));
  }
}

void Floods::fold(std::vector<Destination>& destinations) const {
  std::ranges::sort(destinations, {}, [this](const Destination& to) { return last_index(to); });
  std::size_t kept = 0;
  for (const Destination to : destinations) {
    if (kept > 0 && to.targets == 0 && destinations[kept - 1].targets == 0 &&
        last_index(destinations[kept - 1]) + 1 == first_index(to)) {
      destinations[kept - 1] = run_of(first_index(destinations[kept - 1]), last_index(to));
    } else {
      destinations[kept++] = to;
    }
  }
  destinations.resize(kept);
}

std::vector<Destination> Floods::unfolded(std::span<const Destination> destinations) const {
  std::vector<Destination> all;
  for (const Destination& to : destinations) {
    for (std::uint32_t index = first_index(to); index <= last_index(to); ++index)
      all.push_back(to.targets == 0 ? run_of(index, index) : to);
  }
  std::ranges::sort(all);
  return all;
}

Destination Floods::cut_off(Destination& run, RoutePlace last) const {
  const std::uint32_t end = living_up_to_[last];
  const Destination front = run_of(first_index(run), end - 1);
  run = run_of(end, last_index(run));
  return front;
}

}  // namespace oscillon
