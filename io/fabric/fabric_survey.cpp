#include "io/fabric/fabric_survey.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/fabric/fabric_words.hpp"
#include "router/topology/survey.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kMostFaultsListed = 32;

double in_ns(auto picoseconds) {
  return std::round(static_cast<double>(picoseconds)) / 1000;
}

std::string format_shape(const FabricMap& map) {
  const std::span<const TierSpec> tiers = map.machine().tiers();
  if (map.spec().is_grid()) return fmt::format("# grid: {} wide, {} high\n", tiers[0].width, tiers[0].height);
  if (map.spec().topology != Topology::kTiers) return "";
  std::string text;
  for (std::size_t index = 0; index < tiers.size(); ++index) {
    const TierSpec& tier = tiers[index];
    const std::span<const std::uint8_t> all = map.machine().tiers_of_levels();
    const auto levels = std::ranges::equal_range(all, index);
    const auto first = levels.begin() - all.begin();
    text += fmt::format(
        "# tier {}: a {} of {} {}, with {}\n", index, word_for(kTopologyWords, tier.topology),
        is_grid(tier.topology) ? fmt::format("{} x {}", tier.width, tier.height) : std::to_string(tier.count),
        index == 0 ? "tiles" : "such units",
        levels.size() == 1 ? fmt::format("level {}", first)
                           : fmt::format("levels {} to {}", first, first + std::ssize(levels) - 1));
  }
  return text;
}

std::string format_dead(std::string_view what, std::vector<std::string> names) {
  const std::size_t count = names.size();
  if (count == 0) return "";
  names.resize(std::min(count, kMostFaultsListed));
  return fmt::format("# dead {} ({}): {}{}\n", what, count, fmt::join(names, ", "),
                     count > names.size() ? ", ..." : "");
}

std::string format_dead(const FabricMap& map) {
  std::vector<std::string> tiles;
  for (TileId tile = 0; tile < map.tiles(); ++tile) {
    if (map.is_dead(tile)) tiles.push_back(std::to_string(tile));
  }
  std::set<std::pair<Station, Station>> pairs;
  for (const Link& link : map.links()) {
    if (link.is_dead) pairs.insert(std::minmax(link.from, link.to));
  }
  std::vector<std::string> links;
  links.reserve(pairs.size());
  for (const auto& [one, other] : pairs) links.push_back(map.name_of(one) + "-" + map.name_of(other));
  return format_dead("tiles", tiles) + format_dead("links", links);
}

bool lacks_credits(const FabricMap& map, const Link& link) {
  const LinkSpec& settings = map.settings()[link.settings];
  const double allowed = rate_by_credits(map, settings);
  return !link.ends_at_tile && !std::isinf(allowed) && allowed != settings.rate_mhz;
}

std::string format_lack(const FabricMap& map, const std::string& where, const LinkSpec& link) {
  return fmt::format("# credits {}: a buffer of {} allows {:.5g} packets a microsecond{}\n", where,
                     link.buffer, rate_by_credits(map, link),
                     link.rate_mhz > 0 ? fmt::format(", of {}; one of {} would allow all", link.rate_mhz,
                                                     link.buffer_for_full_rate())
                                       : "");
}

/// For the levels whose credits allow less than their rate, and the worst such link with settings of its own.
std::string format_credits(const FabricMap& map, const FabricSurvey& survey) {
  const auto allowed_on = [&](const Link& link) {
    return rate_by_credits(map, map.settings()[link.settings]);
  };
  std::set<std::size_t> levels;
  const Link* worst = nullptr;
  for (const Link& link : map.links()) {
    if (!lacks_credits(map, link)) continue;
    if (link.settings < map.levels().size()) {
      levels.insert(link.settings);
    } else if (worst == nullptr || allowed_on(link) < allowed_on(*worst)) {
      worst = &link;
    }
  }
  std::string text;
  for (const std::size_t level : levels)
    text += format_lack(map, fmt::format("at level {}", level), map.levels()[level]);
  if (worst != nullptr) {
    text += format_lack(map, fmt::format("from {} to {}", map.name_of(worst->from), map.name_of(worst->to)),
                        map.settings()[worst->settings]);
  }
  if (survey.bisection_by_credits_mhz < survey.bisection_mhz)
    return text +
           fmt::format("# bisection that the credits allow: {:.6g}\n", survey.bisection_by_credits_mhz);
  const bool has_credits = map.is_rate_limited() && !map.spec().drops_when_full;
  return text.empty() && has_credits ? "# credits allow each level its full rate\n" : text;
}

}  // namespace

std::string format_survey(const FabricMap& map) {
  if (map.links().empty()) return "# One tile of any size, with no links or routers.\n";
  const FabricSurvey survey = survey_of(map);
  std::string text = fmt::format("# tiles: {}\n{}", map.tiles(), format_shape(map));
  text += fmt::format("# routers: {}\n# one-way links: {}, by level {}\n{}", survey.routers,
                      map.links().size(), fmt::join(survey.links_by_level, " + "), format_dead(map));
  text += fmt::format("# zero-load latency between {}tiles: least {} ns, mean {} ns, greatest {} ns\n",
                      survey.is_sampled ? "a sample of the " : "", in_ns(survey.least_latency),
                      in_ns(survey.mean_latency), in_ns(survey.most_latency));
  const bool is_shared = map.machine().tiers().back().topology == Topology::kBus;
  text += std::isinf(survey.bisection_mhz)
              ? "# bisection: no limit\n"
              : fmt::format("# bisection: {:.10g} packets a microsecond {}\n", survey.bisection_mhz,
                            is_shared ? "one way, which the other way shares" : "each way");
  return text + format_credits(map, survey);
}

std::string format_links(const FabricMap& map) {
  constexpr std::string_view kRow = "# {:>12} {:>12} {:>5} {:>10} {:>10} {:>8} {:>8} {:>9}{}\n";
  std::string text =
      fmt::format(kRow, "from", "to", "level", "latency_ns", "rate_mhz", "buffer", "loss", "energy_pj", "");
  for (const Link& link : map.links()) {
    const LinkSpec& own = map.settings()[link.settings];
    text += fmt::format(kRow, map.name_of(link.from), map.name_of(link.to), link.level, in_ns(own.latency),
                        own.rate_mhz, own.buffer, own.loss, own.energy_pj, link.is_dead ? " dead" : "");
  }
  return text;
}

}  // namespace oscillon
