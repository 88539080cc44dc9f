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
  sum.max_stall = std::max(sum.max_stall, part.max_stall);
  sum.source_drops += part.source_drops;
  sum.buffer_drops += part.buffer_drops;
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
  const double stall =
      cycles == 0 ? 0 : static_cast<double>(carried.stalled) / static_cast<double>(cycles * cycle);
  return {1,     carried.packets,      carried.dropped,     load, utilization, carried.queue_peak, 0,
          stall, carried.source_drops, carried.buffer_drops};
}

FabricFigures figures_of(const FabricMap& map, const FabricTally& tally, Cycle cycles, Time cycle) {
  FabricFigures figures;
  figures.levels.resize(map.levels().size());
  // By row of settings, so that rounding does not add up.
  std::vector<std::pair<std::uint16_t, std::uint64_t>> packets(map.settings().size());
  for (LinkId id = 0; id < map.links().size(); ++id) {
    const Link& link = map.links()[id];
    const LinkFigures own = figures_of_link(map, tally, id, cycles, cycle);
    add(figures.levels[link.level], own);
    packets[link.settings] = {link.level, packets[link.settings].second + own.packets};
    // Format 1 did not tell source drops apart, so after a resume from it they may outnumber the packets.
    if (!link.ends_at_tile)
      figures.lookups += own.packets - std::min(own.packets, own.dropped - own.source_drops);
  }
  for (std::size_t row = 0; row < packets.size(); ++row) {
    const auto [level, count] = packets[row];
    figures.levels[level].energy_joules += static_cast<double>(count) * map.settings()[row].energy_pj / 1e12;
  }
  for (const LinkFigures& level : figures.levels) add(figures.all, level);
  figures.filtered = tally.filtered;
  figures.turned_away = tally.turned_away;
  add_latencies(figures, tally, static_cast<double>(cycle));
  const auto fullest = std::ranges::max_element(tally.table_entries);
  if (fullest != tally.table_entries.end() && *fullest > 0) {
    figures.max_table_entries = *fullest;
    figures.fullest_table = map.name_of(static_cast<Station>(fullest - tally.table_entries.begin()));
  }
  figures.diagnosis = diagnose(map, tally, static_cast<double>(cycles * cycle));
  return figures;
}

void add_intervals(FabricFigures& figures, const FabricMap& map, const FabricTally& tally, Cycle cycles,
                   LinkHistory history, Cycle interval) {
  const auto length = static_cast<double>(interval);
  if (const Cycle rest = cycles % interval; rest > 0)
    history.add_interval(map, tally, length / static_cast<double>(rest));
  figures.interval_cycles = interval * static_cast<Cycle>(history.intervals_in_a_row());
  for (const std::uint64_t peak : history.peaks)
    figures.peak_loads.push_back(static_cast<double>(peak) / length);
  const std::size_t levels = figures.levels.size();
  for (std::size_t cell = 0; levels > 0 && cell < history.rows.size(); ++cell) {
    const double load = static_cast<double>(history.rows[cell]) / length;
    figures.levels[cell % levels].interval_loads.push_back(load);
    if (cell % levels == 0) figures.all.interval_loads.push_back(0);
    figures.all.interval_loads.back() = std::max(figures.all.interval_loads.back(), load);
  }
}

}  // namespace oscillon
