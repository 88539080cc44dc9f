#include "io/trace/trace_fabric.hpp"

#include <fmt/core.h>

#include "io/hdf5/file_writer.hpp"
#include "io/trace/trace_layout.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using std::uint32_t;
using std::uint64_t;

void write_levels(hdf5::FileWriter& file, std::span<const LinkSpec> levels) {
  file.write<Time>("levels/latency_ps", "ps", levels, &LinkSpec::latency);
  file.write<double>("levels/rate_mhz", "packets a microsecond", levels, &LinkSpec::rate_mhz);
  file.write<uint32_t>("levels/buffer", "packets", levels, &LinkSpec::buffer);
  file.write<double>("levels/loss", "probability", levels, &LinkSpec::loss);
  file.write<double>("levels/energy_pj", "pJ", levels, &LinkSpec::energy_pj);
}

std::vector<LinkSpec> read_levels(const hdf5::FileReader& file) {
  const auto latencies = file.read<Time>("levels/latency_ps");
  const auto rates = file.read<double>("levels/rate_mhz", latencies.size());
  const auto buffers = file.read<uint32_t>("levels/buffer", latencies.size());
  const auto losses = file.read<double>("levels/loss", latencies.size());
  const auto energies = file.read<double>("levels/energy_pj", latencies.size());
  std::vector<LinkSpec> levels(latencies.size());
  for (std::size_t i = 0; i < levels.size(); ++i)
    levels[i] = {latencies[i], losses[i], rates[i], buffers[i], energies[i]};
  return levels;
}

void write_stations(hdf5::FileWriter& file, const FabricMap& map) {
  const bool is_grid = map.spec().is_grid() && !map.links().empty();
  std::vector<Position> places(map.stations());
  for (Station station = 0; station < map.stations(); ++station)
    places[station] = is_grid ? map.machine().stages().front().interconnect->position_of(station)
                              : Position{map.home_of(station), 0};
  for (const Link& link : map.links()) {
    if (!is_grid && link.from < link.to && link.to != kAllTiles) places[link.to].y = link.level + 1U;
  }
  file.write<uint32_t>("stations/x", "column, or first tile", places, &Position::x);
  file.write<uint32_t>("stations/y", "row, or height", places, &Position::y);
}

void write_links(hdf5::FileWriter& file, const FabricMap& map, const FabricTally& tally,
                 const TraceManifest& manifest) {
  file.write<Station>("links/source", "station", map.links(), &Link::from);
  file.write<Station>("links/target", "station", map.links(), &Link::to);
  file.write<uint32_t>("links/level", "level", map.links(), &Link::level);
  file.write<std::uint8_t>("links/wraps", "0 no, 1 yes", map.links(), &Link::wraps);
  auto& packets = file.column<uint64_t>("links/packets", "packets");
  auto& dropped = file.column<uint64_t>("links/dropped", "packets");
  auto& queue_peaks = file.column<uint64_t>("links/queue_peak", "packets");
  auto& loads = file.column<double>("links/load", "packets a cycle");
  auto& utilizations = file.column<double>("links/utilization", "share of the time");
  for (LinkId link = 0; link < map.links().size(); ++link) {
    const LinkFigures figures = figures_of_link(map, tally, link, manifest.end, manifest.settings.cycle_ps);
    packets.push(figures.packets);
    dropped.push(figures.dropped);
    queue_peaks.push(figures.max_queue);
    loads.push(figures.max_link_load);
    utilizations.push(figures.max_utilization);
  }
}

std::vector<TracedLink> read_links(const hdf5::FileReader& file, const TraceFabric& fabric) {
  const auto sources = file.read<Station>("links/source");
  const auto targets = file.read<Station>("links/target", sources.size());
  const auto levels = file.read<uint32_t>("links/level", sources.size());
  const auto packets = file.read<uint64_t>("links/packets", sources.size());
  const auto dropped = file.read<uint64_t>("links/dropped", sources.size());
  const auto peaks = file.read<uint64_t>("links/queue_peak", sources.size());
  const auto loads = file.read<double>("links/load", sources.size());
  const auto utilizations = file.read<double>("links/utilization", sources.size());
  std::vector<TracedLink> links(sources.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    file.require(sources[i] < fabric.places.size() && levels[i] < fabric.levels.size() &&
                     (targets[i] < fabric.places.size() || targets[i] == kAllTiles),
                 "a link is out of range");
    links[i] = {sources[i], targets[i],     levels[i], {packets[i], dropped[i], peaks[i]},
                loads[i],   utilizations[i]};
  }
  return links;
}

void write_latencies(hdf5::FileWriter& file, std::vector<LatencyBin> bins) {
  std::erase_if(bins, [](const LatencyBin& bin) { return bin.count == 0; });
  file.write<uint64_t>("latencies/count", "arrivals", bins, &LatencyBin::count);
  file.write<Time>("latencies/most_ps", "ps", bins, &LatencyBin::most);
  file.write<double>("latencies/mean_ps", "ps", bins, [](const LatencyBin& bin) {
    return static_cast<double>(bin.sum) / static_cast<double>(bin.count);
  });
}

}  // namespace

void write_trace_fabric(const std::filesystem::path& folder, const FabricMap& map, const FabricTally& tally,
                        TraceManifest& manifest) {
  hdf5::FileWriter file(folder / hdf5::kFabricFileName, hdf5::kFabricKind);
  file.set_integer("topology", static_cast<std::int64_t>(map.spec().topology));
  write_levels(file, map.levels());
  write_stations(file, map);
  write_links(file, map, tally, manifest);
  write_latencies(file, tally.latencies);
  const hdf5::WrittenFile written = file.commit();
  manifest.fabric_bytes = written.bytes;
  manifest.fabric_fingerprint = written.fingerprint;
}

std::string TraceFabric::name_of(Station station) const {
  if (station == kAllTiles) return "all";
  return station < tiles ? fmt::format("tile{}", station) : fmt::format("router{}", station - tiles);
}

TraceFabric read_trace_fabric(const Trace& trace) {
  if (!trace.manifest().has_fabric()) {
    throw UserError(trace.folder().string(),
                    trace.manifest().complete
                        ? "this trace holds no links, since the realtime engine does not count packets"
                        : "this trace holds no links yet: they are stored when its run ends");
  }
  const auto file = hdf5::open_fabric(trace.folder(), trace.manifest());
  TraceFabric fabric;
  fabric.tiles = trace.network().shape().tile_count();
  fabric.levels = read_levels(*file);
  const auto xs = file->read<uint32_t>("stations/x");
  const auto ys = file->read<uint32_t>("stations/y", xs.size());
  for (std::size_t i = 0; i < xs.size(); ++i) fabric.places.push_back({xs[i], ys[i]});
  fabric.links = read_links(*file, fabric);
  return fabric;
}

}  // namespace oscillon
