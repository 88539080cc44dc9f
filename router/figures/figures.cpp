#include "router/figures/figures.hpp"

#include <algorithm>

namespace oscillon {
namespace {

void add(LinkFigures& sum, const LinkFigures& part) {
  sum.links += part.links;
  sum.packets += part.packets;
  sum.dropped += part.dropped;
  sum.max_link_load = std::max(sum.max_link_load, part.max_link_load);
  sum.max_utilization = std::max(sum.max_utilization, part.max_utilization);
  sum.max_queue = std::max(sum.max_queue, part.max_queue);
  sum.energy_joules += part.energy_joules;
}

void add_latencies(FabricFigures& figures, const FabricTally& tally, double cycle) {
  __uint128_t sum = 0;
  for (const LatencyBin& bin : tally.latencies) {
    figures.arrivals += bin.count;
    sum += bin.sum;
  }
  if (figures.arrivals == 0) return;
  figures.mean_latency_cycles = static_cast<double>(sum) / static_cast<double>(figures.arrivals) / cycle;
  auto bin = tally.latencies.begin();
  for (std::uint64_t seen = bin->count; seen < figures.arrivals - figures.arrivals / 100;)
    seen += (++bin)->count;
  figures.p99_latency_cycles = static_cast<double>(bin->most) / cycle;
}

}  // namespace

LinkFigures figures_of_link(const FabricMap& map, const FabricTally& tally, LinkId link, Cycle cycles,
                            Time cycle) {
  const LinkTally carried = link < tally.links.size() ? tally.links[link] : LinkTally();
  const double load = cycles == 0 ? 0 : static_cast<double>(carried.packets) / static_cast<double>(cycles);
  // The last packet may not have been sent in full.
  const double utilization = std::min(
      1.0, load * static_cast<double>(map.settings_of(link).sending_time()) / static_cast<double>(cycle));
  return {1, carried.packets, carried.dropped, load, utilization, carried.queue_peak, 0};
}

FabricFigures figures_of(const FabricMap& map, const FabricTally& tally, Cycle cycles, Time cycle) {
  FabricFigures figures;
  figures.levels.resize(map.levels().size());
  for (LinkId link = 0; link < map.links().size(); ++link) {
    add(figures.levels[map.links()[link].level], figures_of_link(map, tally, link, cycles, cycle));
  }
  for (std::size_t level = 0; level < figures.levels.size(); ++level) {
    LinkFigures& links = figures.levels[level];
    links.energy_joules = static_cast<double>(links.packets) * map.levels()[level].energy_pj / 1e12;
    add(figures.all, links);
  }
  figures.filtered = tally.filtered;
  add_latencies(figures, tally, static_cast<double>(cycle));
  if (!tally.table_entries.empty()) figures.max_table_entries = std::ranges::max(tally.table_entries);
  return figures;
}

}  // namespace oscillon
