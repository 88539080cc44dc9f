#include "io/fabric/fabric_figures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/fabric/diagnosis.hpp"
#include "io/text/json.hpp"

namespace oscillon {
namespace {

double peak_of(const LinkFigures& links) {
  return links.interval_loads.empty() ? 0 : std::ranges::max(links.interval_loads);
}

Json json_of(const LinkFigures& links, bool has_intervals) {
  return {{"links", links.links},
          {"packets", links.packets},
          {"dropped", links.dropped},
          {"max_link_load", links.max_link_load},
          {"max_utilization", links.max_utilization},
          {"max_queue", links.max_queue},
          {"energy_joules", links.energy_joules},
          {"max_stall", links.max_stall},
          {"source_drops", links.source_drops},
          {"buffer_drops", links.buffer_drops},
          {"peak_link_load", has_intervals ? Json(peak_of(links)) : Json()},
          {"interval_loads", has_intervals ? Json(links.interval_loads) : Json()}};
}

}  // namespace

Json json_of(const FabricFigures& figures) {
  const bool has_intervals = figures.interval_cycles > 0;
  Json json = json_of(figures.all, has_intervals);
  json.update({{"mean_latency_cycles", figures.mean_latency_cycles},
               {"p99_latency_cycles", figures.p99_latency_cycles},
               {"filtered", figures.filtered},
               {"max_table_entries", figures.max_table_entries},
               {"fullest_table", figures.fullest_table.empty() ? Json() : Json(figures.fullest_table)},
               {"lookups", figures.lookups},
               {"lost_to_queues", figures.turned_away},
               {"interval_cycles", has_intervals ? Json(figures.interval_cycles) : Json()}});
  json.update(json_of(figures.diagnosis));
  json["levels"] = Json::array();
  for (const LinkFigures& level : figures.levels) json["levels"].push_back(json_of(level, has_intervals));
  return json;
}

std::string text_of(const FabricFigures& figures, const std::string& prefix) {
  const LinkFigures& all = figures.all;
  std::string text = fmt::format(
      "{0}packets {1}, dropped {2}, filtered {3}, energy {4:.4g} J, largest table {5}\n"
      "{0}latency mean {6:.4g} cycles, 99th percentile {7:.4g}; busiest link {8:.4g} packets a cycle, "
      "longest queue {9}\n",
      prefix, all.packets, all.dropped, figures.filtered, all.energy_joules, figures.max_table_entries,
      figures.mean_latency_cycles, figures.p99_latency_cycles, all.max_link_load, all.max_queue);
  if (figures.interval_cycles > 0)
    text += fmt::format("{}peak {:.4g} packets a cycle on one link in one interval\n", prefix, peak_of(all));
  if (const auto& site = figures.diagnosis.most_drops) {
    text += fmt::format("{}full source queues dropped {} packets and full buffers {}, the most at {}\n",
                        prefix, all.source_drops, all.buffer_drops, site->station);
  }
  if (const auto& link = figures.diagnosis.bottleneck) {
    text +=
        fmt::format("{}{} {}\n", prefix,
                    link->cause == Bottleneck::Cause::kNone ? "nearest to its limit is" : "limited first by",
                    text_of(*link));
  }
  return text;
}

std::string format_json(const Replay& replay) {
  return Json{{"tiles", replay.tiles},
              {"cycles", replay.cycles},
              {"emitted", replay.emitted},
              {"fabric", json_of(replay.fabric)}}
      .dump();
}

std::string format_text(const Replay& replay) {
  std::string text = fmt::format("tiles {}, cycles {}, emitted {}\n{}", replay.tiles, replay.cycles,
                                 replay.emitted, text_of(replay.fabric, ""));
  for (std::size_t level = 0; level < replay.fabric.levels.size(); ++level) {
    const LinkFigures& links = replay.fabric.levels[level];
    text += fmt::format(
        "level {}: links {}, packets {}, dropped {}, greatest utilization {:.4g}, longest queue {}, greatest "
        "stall {:.4g}\n",
        level, links.links, links.packets, links.dropped, links.max_utilization, links.max_queue,
        links.max_stall);
  }
  return text;
}

}  // namespace oscillon
