#include "router/topology/detours.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace oscillon {

Detours::Detours(const Interconnect& interconnect, const std::vector<bool>& is_dead)
    : interconnect_(interconnect),
      first_router_(interconnect.members()),
      ways_(interconnect.stations() - first_router_),
      choices_(ways_.size() * ways_.size(), {kNoWay, kNoWay}),
      is_intact_(choices_.size()) {
  const std::span<const Link> links = interconnect.links();
  for (LinkId link = 2 * first_router_; link < links.size(); ++link) {
    if (!is_dead[link])
      ways_[links[link].from - first_router_].push_back(
          {link, static_cast<Index>(links[link].to - first_router_)});
  }
  rank_routers();
  for (const Index target : by_rank_) {
    find_routes_to(target);
    if (interconnect.traits().has_fixed_routes) check_fixed_routes_to(target, is_dead);
  }
}

void Detours::rank_routers() {
  std::vector<Index> hops(ways_.size(), kNoWay);
  const auto spread_from = [&](Index root) {
    if (hops[root] != kNoWay) return;
    hops[root] = 0;
    std::vector<Index> reached{root};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const Way& way : ways_[reached[next]]) {
        if (hops[way.to] != kNoWay) continue;
        hops[way.to] = hops[reached[next]] + 1;
        reached.push_back(way.to);
      }
    }
  };
  by_rank_.resize(ways_.size());
  std::iota(by_rank_.begin(), by_rank_.end(), 0);
  spread_from(static_cast<Index>(interconnect_.traits().gateway - first_router_));
  // Faults may cut off the gateway, if no living tile needs it.
  std::ranges::for_each(by_rank_, spread_from);
  std::ranges::stable_sort(by_rank_, {}, [&](Index router) { return hops[router]; });
  ranks_.resize(ways_.size());
  for (std::size_t rank = 0; rank < by_rank_.size(); ++rank)
    ranks_[by_rank_[rank]] = static_cast<Index>(rank);
}

void Detours::find_routes_to(Index target) {
  // By router: the hops that are left, while the route may still lead up and once it may not.
  std::vector<std::array<Index, 2>> hops(ways_.size(), {kNoWay, kNoWay});
  hops[target] = {0, 0};
  const auto choose = [&](Index router, std::size_t has_turned) {
    for (std::size_t choice = 0; choice < ways_[router].size(); ++choice) {
      const Index next = ways_[router][choice].to;
      const bool leads_up = ranks_[next] < ranks_[router];
      const int through = hops[next][leads_up ? 0 : 1] + 1;
      if ((leads_up && has_turned == 1) || through >= hops[router][has_turned]) continue;
      hops[router][has_turned] = static_cast<Index>(through);
      choices_[target * ways_.size() + router][has_turned] = static_cast<Index>(choice);
    }
  };
  for (const Index router : std::views::reverse(by_rank_)) choose(router, 1);
  for (const Index router : by_rank_) choose(router, 0);
}

void Detours::check_fixed_routes_to(Index target, const std::vector<bool>& is_dead) {
  const Station end = first_router_ + target;
  const Interconnect::Member to =
      end == interconnect_.traits().gateway ? Interconnect::kOutside : interconnect_.home_of(end);
  if (to != Interconnect::kOutside && interconnect_.router_of(to) != end) return;
  std::vector<bool> is_known(interconnect_.stations());
  is_known[end] = is_intact_[cell(end, end)] = true;
  std::vector<LinkId> route;
  for (Station start = first_router_; start < interconnect_.stations(); ++start) {
    for (Station router = start; !is_known[router]; router = interconnect_.links()[route.back()].to)
      route.push_back(interconnect_.next_link(router, to));
    for (; !route.empty(); route.pop_back()) {
      const Link& link = interconnect_.links()[route.back()];
      is_known[link.from] = true;
      is_intact_[cell(link.from, end)] = !is_dead[route.back()] && is_intact_[cell(link.to, end)];
    }
  }
}

LinkId Detours::next_link(Station router, Station to, LinkId came_by) const {
  const bool has_turned = came_by != kNoLink && ranks_[interconnect_.links()[came_by].from - first_router_] <
                                                    ranks_[router - first_router_];
  const Index choice = choices_[cell(router, to)][has_turned ? 1 : 0];
  return choice == kNoWay ? kNoLink : ways_[router - first_router_][choice].link;
}

}  // namespace oscillon
