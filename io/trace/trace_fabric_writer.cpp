#include <algorithm>

#include "io/hdf5/file_writer.hpp"
#include "io/results/result.hpp"
#include "io/trace/trace_fabric.hpp"
#include "io/trace/trace_layout.hpp"

namespace oscillon {
namespace {

using std::uint32_t;
using std::uint64_t;
using std::uint8_t;

constexpr const char* kYesOrNo = "0 no, 1 yes";

void write_link_settings(hdf5::FileWriter& file, const std::string& group, const auto& items,
                         const auto& settings_of) {
  const auto of = [&](auto member) {
    return [&, member](const auto& item) { return settings_of(item).*member; };
  };
  file.write<Time>(group + "/latency_ps", "ps", items, of(&LinkSpec::latency));
  file.write<double>(group + "/rate_mhz", "packets a microsecond", items, of(&LinkSpec::rate_mhz));
  file.write<uint32_t>(group + "/buffer", "packets", items, of(&LinkSpec::buffer));
  file.write<double>(group + "/loss", "probability", items, of(&LinkSpec::loss));
  file.write<double>(group + "/energy_pj", "pJ", items, of(&LinkSpec::energy_pj));
}

/// In a fabric of tiers, the members of a tree or bus get columns and rows too, as square as can be.
std::vector<TierSpec> tiers_on_floor(const FabricMap& map) {
  if (map.links().empty()) return {};
  std::vector<TierSpec> tiers(map.machine().tiers().begin(), map.machine().tiers().end());
  for (TierSpec& tier : tiers) {
    if (map.spec().topology != Topology::kTiers || is_grid(tier.topology)) continue;
    const Grid grid(0, tier.count);
    tier.width = grid.width();
    tier.height = grid.height();
  }
  return tiers;
}

void write_tiers(hdf5::FileWriter& file, std::span<const TierSpec> tiers) {
  file.write<uint32_t>("tiers/topology", "topology", tiers, &TierSpec::topology);
  file.write<uint32_t>("tiers/members", "tiles, or units of the tier below", tiers, &TierSpec::count);
  file.write<uint32_t>("tiers/width", "members", tiers, &TierSpec::width);
  file.write<uint32_t>("tiers/height", "members", tiers, &TierSpec::height);
  file.write<uint8_t>("tiers/joins_edges", kYesOrNo, tiers, &TierSpec::joins_edges);
}

/// Each unit is a block of the floor.
Position place_on_floor(TileId tile, std::span<const TierSpec> tiers) {
  Position place{0, 0};
  Position block{1, 1};
  for (const TierSpec& tier : tiers) {
    const Position cell = Grid(tier.width, tier.count).position_of(tile % tier.count);
    place = {place.x + cell.x * block.x, place.y + cell.y * block.y};
    block = {block.x * tier.width, block.y * tier.height};
    tile /= tier.count;
  }
  return place;
}

TracedStation station_in(const FabricMap& map, std::span<const TierSpec> tiers, Station station) {
  TracedStation traced;
  traced.place = {station, 0};
  traced.is_dead = station < map.tiles() && map.is_dead(station);
  if (tiers.empty()) return traced;
  const Machine& machine = map.machine();
  const Machine::Stage& stage = machine.stages()[machine.spot_of(station).stage];
  traced.tier = machine.tiers_of_levels()[stage.first_level];
  traced.place = map.spec().topology == Topology::kTiers ? place_on_floor(map.home_of(station), tiers)
                                                         : stage.interconnect->position_of(station);
  return traced;
}

void write_stations(hdf5::FileWriter& file, const FabricMap& map, std::span<const TierSpec> tiers,
                    std::span<const uint64_t> table_entries) {
  auto& xs = file.column<uint32_t>("stations/x", "column, or first tile");
  auto& ys = file.column<uint32_t>("stations/y", "row, or height");
  auto& own_tiers = file.column<uint32_t>("stations/tier", "tier");
  auto& dead = file.column<uint8_t>("stations/dead", kYesOrNo);
  auto& entries = file.column<uint64_t>("stations/table_entries", "entries");
  for (Station station = 0; station < map.stations(); ++station) {
    const TracedStation traced = station_in(map, tiers, station);
    xs.push(traced.place.x);
    ys.push(traced.place.y);
    own_tiers.push(traced.tier);
    dead.push(traced.is_dead ? 1 : 0);
    entries.push(station < table_entries.size() ? table_entries[station] : 0);
  }
}

void write_links(hdf5::FileWriter& file, const FabricMap& map) {
  file.write<Station>("links/source", "station", map.links(), &Link::from);
  file.write<Station>("links/target", "station", map.links(), &Link::to);
  file.write<uint32_t>("links/level", "level", map.links(), &Link::level);
  file.write<uint32_t>("links/tier", "tier", map.links(),
                       [&](const Link& link) { return map.machine().tiers_of_levels()[link.level]; });
  file.write<uint8_t>("links/wraps", kYesOrNo, map.links(), &Link::wraps);
  file.write<uint8_t>("links/dead", kYesOrNo, map.links(), &Link::is_dead);
  write_link_settings(file, "links", map.links(),
                      [&](const Link& link) { return map.settings()[link.settings]; });
}

void write_traffic(hdf5::FileWriter& file, const FabricMap& map, const FabricTally& tally,
                   const TraceManifest& manifest) {
  auto& packets = file.column<uint64_t>("links/packets", "packets");
  auto& dropped = file.column<uint64_t>("links/dropped", "packets");
  auto& source_drops = file.column<uint64_t>("links/source_drops", "packets");
  auto& buffer_drops = file.column<uint64_t>("links/buffer_drops", "packets");
  auto& queue_peaks = file.column<uint64_t>("links/queue_peak", "packets");
  auto& loads = file.column<double>("links/load", "packets a cycle");
  auto& utilizations = file.column<double>("links/utilization", "share of the time");
  auto& stalls = file.column<double>("links/stall", "share of the time");
  for (LinkId link = 0; link < map.links().size(); ++link) {
    const LinkFigures figures = figures_of_link(map, tally, link, manifest.end, manifest.settings.cycle_ps);
    packets.push(figures.packets);
    dropped.push(figures.dropped);
    source_drops.push(figures.source_drops);
    buffer_drops.push(figures.buffer_drops);
    queue_peaks.push(figures.max_queue);
    loads.push(figures.max_link_load);
    utilizations.push(figures.max_utilization);
    stalls.push(figures.max_stall);
  }
}

void write_intervals(hdf5::FileWriter& file, const FabricFigures& figures) {
  file.set_integer("interval_cycles", figures.interval_cycles);
  if (figures.interval_cycles == 0) return;
  // A run of no cycles has none.
  std::vector<double> peaks = figures.peak_loads;
  peaks.resize(figures.all.links);
  file.write<double>("links/peak_load", "packets a cycle", peaks);
  auto& loads = file.column<double>("intervals/peak_load", "packets a cycle");
  for (std::size_t row = 0; row < figures.all.interval_loads.size(); ++row) {
    for (const LinkFigures& level : figures.levels) loads.push(level.interval_loads[row]);
  }
}

void write_latencies(hdf5::FileWriter& file, std::vector<LatencyBin> bins) {
  std::erase_if(bins, [](const LatencyBin& bin) { return bin.count == 0; });
  file.write<uint64_t>("latencies/count", "arrivals", bins, &LatencyBin::count);
  file.write<Time>("latencies/most_ps", "ps", bins, &LatencyBin::most);
  file.write<double>("latencies/mean_ps", "ps", bins, [](const LatencyBin& bin) {
    return static_cast<double>(bin.sum) / static_cast<double>(bin.count);
  });
}

/// A ring of two has two links between the same routers, of which it is the busier.
LinkId link_named_by(const Bottleneck& bottleneck, const FabricMap& map, const FabricTally& tally) {
  LinkId found = kNoLink;
  for (LinkId id = 0; id < tally.links.size(); ++id) {
    const Link& link = map.links()[id];
    const bool fits = link.level == bottleneck.level && map.name_of(link.from) == bottleneck.from &&
                      map.name_of(link.to) == bottleneck.to;
    if (fits && (found == kNoLink || tally.links[id].packets > tally.links[found].packets)) found = id;
  }
  return found;
}

void write_diagnosis(hdf5::FileWriter& file, const FabricMap& map, const FabricTally& tally,
                     const Diagnosis& diagnosis) {
  if (const auto& bottleneck = diagnosis.bottleneck) {
    file.set_integer("bottleneck_link", link_named_by(*bottleneck, map, tally));
    file.set_integer("bottleneck_cause", static_cast<std::int64_t>(bottleneck->cause));
    file.set_integer("buffer_needed", static_cast<std::int64_t>(bottleneck->buffer_needed));
  }
  if (const auto& site = diagnosis.most_drops) {
    Station station = 0;
    while (station + 1 < map.stations() && map.name_of(station) != site->station) ++station;
    file.set_integer("drop_station", station);
    file.set_integer("drop_packets", static_cast<std::int64_t>(site->packets));
  }
}

void write_energy(hdf5::FileWriter& file, const Energy& energy) {
  for (const auto& [name, joules] : {std::pair("links", energy.links), std::pair("lookups", energy.lookups),
                                     std::pair("nodes", energy.nodes), std::pair("static", energy.idle)})
    file.column<double>(std::string("energy/") + name, "J").push(joules);
}

}  // namespace

void write_trace_fabric(const std::filesystem::path& folder, const FabricMap& map, const Result& result,
                        TraceManifest& manifest) {
  const FabricFigures& figures = result.fabric.value();
  const FabricTally& tally = result.fabric_tally;
  const std::vector<TierSpec> tiers = tiers_on_floor(map);
  hdf5::FileWriter file(folder / hdf5::kFabricFileName, hdf5::kFabricKind);
  file.set_integer("topology", static_cast<std::int64_t>(map.spec().topology));
  write_tiers(file, tiers);
  write_link_settings(file, "levels", map.levels(), std::identity());
  write_stations(file, map, tiers, tally.table_entries);
  write_links(file, map);
  write_traffic(file, map, tally, manifest);
  write_intervals(file, figures);
  write_latencies(file, tally.latencies);
  write_diagnosis(file, map, tally, figures.diagnosis);
  write_energy(file, result.energy.value());
  const hdf5::WrittenFile written = file.commit();
  manifest.fabric_bytes = written.bytes;
  manifest.fabric_fingerprint = written.fingerprint;
}

}  // namespace oscillon
