#include "io/fabric/load_table.hpp"

#include <fmt/format.h>

#include "io/fabric/diagnosis.hpp"
#include "io/fabric/fabric_words.hpp"
#include "io/text/json.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kNarrowestColumn = 9;

Json columns_of(const LoadPoint& point) {
  return {{"rate_mhz", point.rate_mhz},
          {"offered_mhz", point.offered_mhz},
          {"carried_mhz", point.carried_mhz},
          {"mean_latency_ns", point.mean_latency_ns},
          {"p99_latency_ns", point.p99_latency_ns},
          {"dropped", point.dropped},
          {"max_utilization", point.max_utilization},
          {"max_queue", point.max_queue},
          {"max_stall", point.max_stall}};
}

std::string line_of(const LoadPoint& point, const auto& text_of) {
  std::string line;
  const Json columns = columns_of(point);
  for (const auto& [name, value] : columns.items()) {
    line += fmt::format("{}{:>{}}", line.empty() ? "" : "  ", text_of(name, value),
                        std::max(name.size(), kNarrowestColumn));
  }
  return line + '\n';
}

}  // namespace

std::string load_table_heading() {
  return line_of({}, [](const std::string& name, const Json& /*value*/) { return name; });
}

std::string load_table_row(const LoadPoint& point) {
  return line_of(point, [](const std::string& /*name*/, const Json& value) {
    return value.is_number_float() ? fmt::format("{:.5g}", value.get<double>()) : value.dump();
  });
}

std::string load_table_json(TileId tiles, const LoadPlan& plan, std::span<const LoadPoint> points) {
  Json rows = Json::array();
  for (const LoadPoint& point : points) {
    rows.push_back(columns_of(point));
    rows.back()["settled"] = point.settled;
    rows.back().update(json_of(point.diagnosis));
  }
  return Json{{"tiles", tiles},
              {"fanout", plan.fanout},
              {"seed", plan.seed},
              {"pattern", word_for(kPatternWords, plan.pattern)},
              {"rows", rows}}
      .dump();
}

}  // namespace oscillon
