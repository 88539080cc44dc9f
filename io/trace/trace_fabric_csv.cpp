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

}  // namespace

void write_links_csv(const Trace& trace, std::ostream& out) {
  constexpr std::string_view kHeader =
      "link,source,target,level,packets,dropped,queue_peak,load,utilization,"
      "latency_ps,rate_mhz,buffer,loss,energy_pj,source_x,source_y,target_x,target_y\n";
  const TraceFabric fabric = read_trace_fabric(trace);
  const auto place_of = [&](Station station) {
    return station == kAllTiles ? ","
                                : fmt::format("{},{}", fabric.places[station].x, fabric.places[station].y);
  };
  std::size_t id = 0;
  write_csv_rows(kHeader, out, [&](fmt::memory_buffer& text) {
    if (id == fabric.links.size()) return false;
    const TracedLink& link = fabric.links[id];
    const LinkSpec& level = fabric.levels[link.level];
    fmt::format_to(fmt::appender(text), "{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", id++,
                   fabric.name_of(link.from), fabric.name_of(link.to), link.level, link.tally.packets,
                   link.tally.dropped, link.tally.queue_peak, link.load, link.utilization, level.latency,
                   level.rate_mhz, level.buffer, level.loss, level.energy_pj, place_of(link.from),
                   place_of(link.to));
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
