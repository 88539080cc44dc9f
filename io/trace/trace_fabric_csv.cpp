#include "io/trace/trace_fabric_csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <array>

#include "io/text/csv_rows.hpp"
#include "io/trace/trace_csv.hpp"
#include "io/trace/trace_fabric.hpp"

namespace oscillon {
namespace {

constexpr std::array<std::string_view, 3> kFateNames{"carried", "lost", "dropped"};

/// What a trace does not know is left empty.
std::string cell_of(const auto& figure) {
  return figure ? fmt::to_string(*figure) : "";
}

}  // namespace

void write_links_csv(const Trace& trace, std::ostream& out) {
  constexpr std::string_view kHeader =
      "link,source,target,level,packets,dropped,queue_peak,load,utilization,"
      "latency_ps,rate_mhz,buffer,loss,energy_pj,source_x,source_y,target_x,target_y,"
      "tier,dead,stall,source_drops,buffer_drops,peak_load\n";
  const TraceFabric fabric = read_trace_fabric(trace);
  const auto place_of = [&](Station station) -> std::string {
    if (station == kAllTiles) return ",";
    return fmt::format("{},{}", fabric.stations[station].place.x, fabric.stations[station].place.y);
  };
  std::size_t id = 0;
  write_csv_rows(kHeader, out, [&](fmt::memory_buffer& text) {
    if (id == fabric.links.size()) return false;
    const TracedLink& link = fabric.links[id];
    const LinkSpec& own = link.settings;
    fmt::format_to(fmt::appender(text), "{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},", id++,
                   fabric.name_of(link.from), fabric.name_of(link.to), link.level, link.packets, link.dropped,
                   link.queue_peak, link.load, link.utilization, own.latency, own.rate_mhz, own.buffer,
                   own.loss, own.energy_pj, place_of(link.from), place_of(link.to));
    fmt::format_to(fmt::appender(text), "{},{:d},{},{},{},{}\n", link.tier, link.is_dead, cell_of(link.stall),
                   cell_of(link.source_drops), cell_of(link.buffer_drops), cell_of(link.peak_load));
    return true;
  });
}

void write_stations_csv(const Trace& trace, std::ostream& out) {
  const TraceFabric fabric = read_trace_fabric(trace);
  Station id = 0;
  write_csv_rows("station,tier,dead,table_entries,x,y\n", out, [&](fmt::memory_buffer& text) {
    if (id == fabric.stations.size()) return false;
    const TracedStation& station = fabric.stations[id];
    fmt::format_to(fmt::appender(text), "{},{},{:d},{},{},{}\n", fabric.name_of(id++), station.tier,
                   station.is_dead, cell_of(station.table_entries), station.place.x, station.place.y);
    return true;
  });
}

void write_packets_csv(const Trace& trace, const TraceQuery& query, std::ostream& out) {
  PacketCursor cursor(trace, query);
  const std::vector<std::string> names = csv_node_names(trace);
  write_csv_rows(
      "time_ps,link,start_ps,fate,emitted_ps,node,port,emission\n", out, [&](fmt::memory_buffer& text) {
        const std::optional<PacketRecord> packet = cursor.next();
        if (!packet) return false;
        const FabricEvent& event = packet->event;
        fmt::format_to(fmt::appender(text), FMT_COMPILE("{},{},{},{},{},{},{},{}\n"), packet->settled,
                       packet->link, packet->start, kFateNames.at(static_cast<std::size_t>(packet->fate)),
                       event.time, names.empty() ? std::to_string(event.source) : names.at(event.source),
                       event.port, event.emission);
        return true;
      });
}

}  // namespace oscillon
