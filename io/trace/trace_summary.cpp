#include "io/trace/trace_summary.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>
#include <utility>

#include "io/text/json.hpp"
#include "io/trace/trace_fabric.hpp"
#include "io/trace/trace_review.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

/// Null if there is none.
Json stored_object(const std::string& text) {
  const Json json = Json::parse(text, nullptr, false);
  return json.is_object() ? json : Json();
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// The few links with the most packets, and among equals the first.
std::vector<LinkId> busiest_links(const TraceFabric& fabric) {
  constexpr std::size_t kMostShown = 5;
  std::vector<LinkId> ids(fabric.links.size());
  std::iota(ids.begin(), ids.end(), 0);
  std::ranges::stable_sort(ids, std::greater(), [&](LinkId id) { return fabric.links[id].packets; });
  ids.resize(std::min(ids.size(), kMostShown));
  return ids;
}

Json busiest_links_json(const TraceFabric& fabric) {
  Json json = Json::array();
  for (const LinkId id : busiest_links(fabric)) {
    const TracedLink& link = fabric.links[id];
    json.push_back({{"link", id},
                    {"source", fabric.name_of(link.from)},
                    {"target", fabric.name_of(link.to)},
                    {"level", link.level},
                    {"packets", link.packets},
                    {"dropped", link.dropped},
                    {"queue_peak", link.queue_peak},
                    {"load", link.load},
                    {"utilization", link.utilization}});
  }
  return json;
}

/// Of one link, or the sums and peaks of several.
std::string describe_traffic(const TracedLink& link, std::string_view load) {
  std::string text = fmt::format("{}, {} dropped, {} {:.4g} a cycle", counted(link.packets, "packet"),
                                 link.dropped, load, link.load);
  if (link.settings.rate_mhz > 0) text += fmt::format(" ({:.0f}% busy)", 100 * link.utilization);
  text += fmt::format(", queue peak {}", link.queue_peak);
  if (const double stall = link.stall.value_or(0); stall > 0)
    text += fmt::format(", {:.3g}% stalled", 100 * stall);
  return text;
}

void describe_fabric(const TraceFabric& fabric, const auto& line) {
  line("links", fabric.links.empty() ? "none: no event leaves its tile"
                                     : fmt::format("{}; `trace links` lists them", fabric.links.size()));
  // A link is dead both ways, and counts once, as in a fabric file.
  std::set<std::pair<Station, Station>> dead_pairs;
  for (const TracedLink& link : fabric.links) {
    if (link.is_dead) dead_pairs.insert(std::minmax(link.from, link.to));
  }
  const auto dead_links = std::ssize(dead_pairs);
  const auto dead_tiles = std::ranges::count_if(fabric.stations, &TracedStation::is_dead);
  if (dead_links + dead_tiles > 0)
    line("dead", counted(dead_links, "link") + ", " + counted(dead_tiles, "tile"));
  for (std::uint32_t level = 0; level < fabric.levels; ++level) {
    TracedLink all;
    std::uint64_t count = 0;
    for (const TracedLink& link : fabric.links) {
      if (link.level != level) continue;
      ++count;
      all.packets += link.packets;
      all.dropped += link.dropped;
      all.queue_peak = std::max(all.queue_peak, link.queue_peak);
      all.load = std::max(all.load, link.load);
      all.utilization = std::max(all.utilization, link.utilization);
      all.stall = std::max(all.stall, link.stall);
      all.settings.rate_mhz = std::max(all.settings.rate_mhz, link.settings.rate_mhz);
    }
    line(fmt::format("level {}", level).c_str(),
         counted(count, "link") + ": " + describe_traffic(all, "greatest load"));
  }
  const char* label = "busiest";
  for (const LinkId id : busiest_links(fabric)) {
    const TracedLink& link = fabric.links[id];
    line(std::exchange(label, ""), fmt::format("link {}, {} to {}: {}", id, fabric.name_of(link.from),
                                               fabric.name_of(link.to), describe_traffic(link, "load")));
  }
}

}  // namespace

bool ends_solved(const TraceManifest& manifest) {
  const Json result = stored_object(manifest.result_json);
  return manifest.complete && result.contains("status") &&
         (result["status"] == "solved" || result["status"] == "unsatisfiable");
}

std::string summary_json(const Trace& trace) {
  const TraceManifest& manifest = trace.manifest();
  const TraceSettings& settings = trace.settings();
  const TraceSummary summary = summarize(trace);
  const Json json = {
      {"complete", manifest.complete},
      {"cycles", manifest.end},
      {"cycle_ps", settings.cycle_ps},
      {"nodes", trace.network().shape().nodes},
      {"tiles", trace.network().shape().tile_count()},
      {"record", to_string(settings.level)},
      {"record_nodes", to_string(settings.nodes)},
      {"record_from", settings.from},
      {"record_to", or_null(settings.to)},
      {"parts", manifest.parts.size()},
      {"values", summary.value_rows},
      {"events", summary.event_rows},
      {"packets", summary.packet_rows},
      {"value_bytes", summary.value_bytes},
      {"event_bytes", summary.event_bytes},
      {"packet_bytes", summary.packet_bytes},
      {"busiest_links", manifest.has_fabric() ? busiest_links_json(read_trace_fabric(trace)) : Json()},
      {"first_cost", or_null(summary.first_cost)},
      {"least_cost", or_null(summary.least_cost)},
      {"last_cost", or_null(summary.last_cost)},
      {"options", stored_object(manifest.options_json)},
      {"result", stored_object(manifest.result_json)},
  };
  return json_text(json);
}

std::string summary_text(const Trace& trace) {
  const TraceManifest& manifest = trace.manifest();
  const TraceSettings& settings = trace.settings();
  const NetworkShape& shape = trace.network().shape();
  const TraceSummary summary = summarize(trace);
  const Json options = stored_object(manifest.options_json);
  const Json result = stored_object(manifest.result_json);

  std::string text;
  const auto line = [&](const char* label, const std::string& value) {
    text += fmt::format("{:<10}{}\n", label, value);
  };
  line("trace", manifest.complete ? "complete" : "incomplete: the run is going on, or was cut short");
  if (options.is_object())
    line("system",
         fmt::format("{}, seed {}", options.value("system", ""), options.value("seed", Json()).dump()));
  line("network", counted(shape.nodes, "node") + " on " + counted(shape.tile_count(), "tile"));
  const char* label = "added";
  for (const auto& [cycle, constraints] : trace.network().additions()) {
    const AssignmentKind& kind = AssignmentKind::of(constraints);
    line(std::exchange(label, ""),
         fmt::format("{} at cycle {}{}", counted(kind.constraint_count(constraints), kind.facts().constraint),
                     cycle, cycle < manifest.end ? "" : ", which the run has not begun"));
  }
  line("cycles", fmt::format("{}, of {} ps each", manifest.end, settings.cycle_ps));
  line("recorded",
       fmt::format("{} of {}, from cycle {} to {}", to_string(settings.level), describe(settings.nodes),
                   settings.from, settings.to ? std::to_string(*settings.to) : "the end"));
  line("values", fmt::format("{} in {} bytes", counted(summary.value_rows, "change"), summary.value_bytes));
  if (settings.phase_interval > 0) {
    line("phases", fmt::format("a sample after each {}, within the bytes of the values",
                               counted(settings.phase_interval, "cycle")));
  }
  if (settings.level >= TraceLevel::kEvents)
    line("events",
         fmt::format("{} in {} bytes", counted(summary.event_rows, "emission"), summary.event_bytes));
  if (settings.level >= TraceLevel::kPackets)
    line("packets", fmt::format("{} in {} bytes", counted(summary.packet_rows, "row"), summary.packet_bytes));
  line("parts", std::to_string(manifest.parts.size()));
  if (summary.first_cost && summary.least_cost && summary.last_cost) {
    line("cost", fmt::format("first {}, least {}, last {}", *summary.first_cost, *summary.least_cost,
                             *summary.last_cost));
  }
  if (result.is_object()) {
    line("result", fmt::format("{} at cycle {}, digest {}", result.value("status", ""),
                               result.value("cycles", 0.0), result.value("digest", "")));
  }
  if (manifest.has_fabric()) describe_fabric(read_trace_fabric(trace), line);
  return text;
}

}  // namespace oscillon
