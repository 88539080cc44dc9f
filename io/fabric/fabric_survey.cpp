#include "io/fabric/fabric_survey.hpp"

#include <fmt/format.h>

#include <cmath>

#include "router/topology/survey.hpp"

namespace oscillon {

std::string format_survey(const FabricMap& map) {
  if (map.links().empty()) return "# One tile of any size, with no links or routers.\n";
  const FabricSurvey survey = survey_of(map);
  const auto ns = [](auto picoseconds) { return std::round(static_cast<double>(picoseconds)) / 1000; };
  std::string text = fmt::format("# tiles: {}\n", map.tiles());
  if (map.spec().is_grid()) text += fmt::format("# grid: {} wide, {} high\n", survey.columns, survey.rows);
  text += fmt::format("# routers: {}\n# one-way links: {}, by level {}\n", survey.routers, map.links().size(),
                      fmt::join(survey.links_by_level, " + "));
  text += fmt::format("# zero-load latency between tiles: least {} ns, mean {} ns, greatest {} ns\n",
                      ns(survey.least_latency), ns(survey.mean_latency), ns(survey.most_latency));
  if (std::isinf(survey.bisection_mhz)) return text + "# bisection: no limit\n";
  const bool is_shared = map.spec().topology == Topology::kBus;
  return text + fmt::format("# bisection: {:.10g} packets a microsecond {}\n", survey.bisection_mhz,
                            is_shared ? "one way, which the other way shares" : "each way");
}

}  // namespace oscillon
