#include "io/fabric/fabric_figures.hpp"

#include <fmt/core.h>

#include "io/text/json.hpp"

namespace oscillon {
namespace {

Json json_of(const LinkFigures& links) {
  return {{"links", links.links},
          {"packets", links.packets},
          {"dropped", links.dropped},
          {"max_link_load", links.max_link_load},
          {"max_utilization", links.max_utilization},
          {"max_queue", links.max_queue},
          {"energy_joules", links.energy_joules}};
}

}  // namespace

Json json_of(const FabricFigures& figures) {
  Json json = json_of(figures.all);
  json.update({{"mean_latency_cycles", figures.mean_latency_cycles},
               {"p99_latency_cycles", figures.p99_latency_cycles},
               {"filtered", figures.filtered},
               {"max_table_entries", figures.max_table_entries},
               {"levels", Json::array()}});
  for (const LinkFigures& level : figures.levels) json["levels"].push_back(json_of(level));
  return json;
}

std::string text_of(const FabricFigures& figures, const std::string& prefix) {
  const LinkFigures& all = figures.all;
  return fmt::format(
      "{0}packets {1}, dropped {2}, filtered {3}, energy {4:.4g} J, largest table {5}\n"
      "{0}latency mean {6:.4g} cycles, 99th percentile {7:.4g}; busiest link {8:.4g} packets a cycle, "
      "longest "
      "queue {9}\n",
      prefix, all.packets, all.dropped, figures.filtered, all.energy_joules, figures.max_table_entries,
      figures.mean_latency_cycles, figures.p99_latency_cycles, all.max_link_load, all.max_queue);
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
        "level {}: links {}, packets {}, dropped {}, greatest utilization {:.4g}, longest queue {}\n", level,
        links.links, links.packets, links.dropped, links.max_utilization, links.max_queue);
  }
  return text;
}

}  // namespace oscillon
