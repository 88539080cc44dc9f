#include "io/trace/trace_fabric.hpp"

#include "io/trace/trace_layout.hpp"
#include "model/reporting/error.hpp"
#include "router/topology/link_names.hpp"

namespace oscillon {
namespace {

using std::uint32_t;
using std::uint64_t;
using std::uint8_t;

/// That knew only plain topologies without faults, and counted less.
bool is_of_format_1(const hdf5::FileReader& file) {
  return file.integer("format_version") == 1;
}

/// Into one member of each item.
template <class T, class Item, class Member>
void read_member(const hdf5::FileReader& file, const std::string& name, std::vector<Item>& items,
                 Member Item::*member) {
  const auto column = file.read<T>(name, items.size());
  for (std::size_t row = 0; row < items.size(); ++row) items[row].*member = static_cast<Member>(column[row]);
}

std::vector<LinkSpec> read_link_settings(const hdf5::FileReader& file, const std::string& group) {
  std::vector<LinkSpec> settings(hdf5::ColumnReader<Time>(file, group + "/latency_ps").rows());
  read_member<Time>(file, group + "/latency_ps", settings, &LinkSpec::latency);
  read_member<double>(file, group + "/rate_mhz", settings, &LinkSpec::rate_mhz);
  read_member<uint32_t>(file, group + "/buffer", settings, &LinkSpec::buffer);
  read_member<double>(file, group + "/loss", settings, &LinkSpec::loss);
  read_member<double>(file, group + "/energy_pj", settings, &LinkSpec::energy_pj);
  return settings;
}

std::vector<TracedStation> read_stations(const hdf5::FileReader& file) {
  const auto xs = file.read<uint32_t>("stations/x");
  const auto ys = file.read<uint32_t>("stations/y", xs.size());
  std::vector<TracedStation> stations(xs.size());
  for (std::size_t row = 0; row < xs.size(); ++row) stations[row].place = {xs[row], ys[row]};
  if (is_of_format_1(file)) return stations;
  read_member<uint32_t>(file, "stations/tier", stations, &TracedStation::tier);
  read_member<uint8_t>(file, "stations/dead", stations, &TracedStation::is_dead);
  read_member<uint64_t>(file, "stations/table_entries", stations, &TracedStation::table_entries);
  return stations;
}

std::vector<TracedLink> read_links(const hdf5::FileReader& file) {
  std::vector<TracedLink> links(hdf5::ColumnReader<Station>(file, "links/source").rows());
  read_member<Station>(file, "links/source", links, &TracedLink::from);
  read_member<Station>(file, "links/target", links, &TracedLink::to);
  read_member<uint32_t>(file, "links/level", links, &TracedLink::level);
  read_member<uint64_t>(file, "links/packets", links, &TracedLink::packets);
  read_member<uint64_t>(file, "links/dropped", links, &TracedLink::dropped);
  read_member<uint64_t>(file, "links/queue_peak", links, &TracedLink::queue_peak);
  read_member<double>(file, "links/load", links, &TracedLink::load);
  read_member<double>(file, "links/utilization", links, &TracedLink::utilization);
  if (is_of_format_1(file)) return links;
  read_member<uint32_t>(file, "links/tier", links, &TracedLink::tier);
  read_member<uint8_t>(file, "links/dead", links, &TracedLink::is_dead);
  read_member<double>(file, "links/stall", links, &TracedLink::stall);
  read_member<uint64_t>(file, "links/source_drops", links, &TracedLink::source_drops);
  read_member<uint64_t>(file, "links/buffer_drops", links, &TracedLink::buffer_drops);
  if (file.integer("interval_cycles") > 0)
    read_member<double>(file, "links/peak_load", links, &TracedLink::peak_load);
  return links;
}

}  // namespace

std::string TraceFabric::name_of(Station station) const {
  return oscillon::name_of(station, tiles).text();
}

TraceFabric read_trace_fabric(const Trace& trace) {
  if (!trace.manifest().has_fabric()) {
    throw UserError(trace.folder().string(),
                    trace.manifest().complete
                        ? "this trace holds no links, since the realtime engine does not count packets"
                        : "this trace holds no links yet: they are stored when its run ends");
  }
  const auto file = hdf5::open_fabric(trace.folder(), trace.manifest());
  const std::vector<LinkSpec> levels = read_link_settings(*file, "levels");
  TraceFabric fabric{trace.network().shape().tile_count(), levels.size(), read_stations(*file),
                     read_links(*file)};
  const bool has_own_settings = !is_of_format_1(*file);
  const auto own = has_own_settings ? read_link_settings(*file, "links") : std::vector<LinkSpec>();
  file->require(!has_own_settings || own.size() == fabric.links.size(), "some links have no settings");
  const std::size_t stations = fabric.stations.size();
  for (std::size_t id = 0; id < fabric.links.size(); ++id) {
    TracedLink& link = fabric.links[id];
    file->require(
        link.from < stations && link.level < levels.size() && (link.to < stations || link.to == kAllTiles),
        "a link is out of range");
    link.settings = has_own_settings ? own[id] : levels[link.level];
  }
  return fabric;
}

}  // namespace oscillon
