#include "io/fabric/fabric_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/fabric/fabric_words.hpp"
#include "io/fabric/router_graph.hpp"
#include "io/text/limits.hpp"
#include "io/text/number_from.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr std::uint32_t kMaxBuffer = 1U << 24;
constexpr std::uint32_t kMaxWhole = std::numeric_limits<std::uint32_t>::max();
constexpr double kMaxEnergy = 1e12;
constexpr double kMaxDeadShare = 0.9;

template <class Choice>
void choose(Choice& choice, const toml::node& value, std::string_view key, const auto& words) {
  const std::string& word = as_text(value, key);
  const auto found = std::ranges::find(words, lower_case(word));
  if (found == words.end())
    refuse(value,
           fmt::format("{} {} is unknown; use one of {}", key, in_quotes(word), fmt::join(words, ", ")));
  choice = static_cast<Choice>(found - words.begin());
}

double as_number_within(const toml::node& value, std::string_view key, double least, double most) {
  const double number = as_number(value, key);
  if (number < least || number > most)
    refuse(value, fmt::format("{} must be from {} to {}, not {}", key, least, most, number));
  return number;
}

double as_rate(const toml::node& value, std::string_view key) {
  const double rate = as_number(value, key);
  // From a second to a picosecond for each packet.
  if (rate != 0 && (rate < 1e-6 || rate > 1e6))
    refuse(value, fmt::format("{} must be from 0.000001 to 1000000, or 0 for no limit, not {}", key, rate));
  return std::abs(rate);
}

const toml::array& as_short_array(const toml::node& node, std::string_view what, std::size_t most) {
  const toml::array& items = as_array(node, what);
  if (items.size() > most) refuse(node, fmt::format("{} has at most {} entries", what, most));
  return items;
}

Origin origin_of(const toml::node& node) {
  return {node.source().path ? fmt::format("{}:{}", *node.source().path, node.source().begin.line) : ""};
}

StationName as_station(const toml::node& node, std::string_view what) {
  if (node.is_number()) return {StationName::kRouter, as_integer(node, what, 0, kMaxWhole)};
  const std::string name = node.is_string() ? lower_case(node.as_string()->get()) : "";
  if (name == "all") return {StationName::kAllOnBus, 0};
  const bool is_tile = name.starts_with("tile");
  const std::string_view prefix = is_tile ? "tile" : "router";
  const auto number =
      name.starts_with(prefix) ? number_from<std::uint32_t>(name.substr(prefix.size())) : std::nullopt;
  if (!number) refuse(node, fmt::format(R"({} must be a router's number, or a name such as "tile3")", what));
  return {is_tile ? StationName::kTile : StationName::kRouter, *number};
}

void change_link_key(LevelSpec& link, std::string_view key, const toml::node& value) {
  constexpr Time kPicosecondsPerNs = 1000;
  constexpr Time kMostNs = kMaxLinkLatency / kPicosecondsPerNs;
  if (key == "latency_ns") {
    link.latency = std::llround(as_number_within(value, key, 0.001, kMostNs) * kPicosecondsPerNs);
  } else if (key == "rate_mhz") {
    link.rate_mhz = as_rate(value, key);
  } else if (key == "buffer") {
    link.buffer = as_integer(value, key, 1, kMaxBuffer);
  } else if (key == "loss") {
    link.loss = as_number_within(value, key, 0, 1);
  } else if (key == "energy_pj") {
    link.energy_pj = as_number_within(value, key, 0, kMaxEnergy);
  }
}

void change_link(LevelSpec& link, const toml::node& table, std::string_view what) {
  for (const auto& [key, value] :
       as_fields(table, what, {"latency_ns", "rate_mhz", "buffer", "loss", "energy_pj"}))
    change_link_key(link, key, *value);
}

void change_levels(std::vector<LevelSpec>& levels, const toml::node& node) {
  const toml::array& tables = as_array(node, "'levels', written [[levels]],");
  if (tables.size() > kMaxLevels) refuse(node, fmt::format("a fabric has at most {} levels", kMaxLevels));
  levels.resize(std::max(levels.size(), tables.size()));
  for (std::size_t level = 0; level < tables.size(); ++level)
    change_link(levels[level], tables[level], "a level");
}

void change_tier(TierSpec& tier, const toml::node& table) {
  for (const auto& [key, value] :
       as_fields(table, "a tier", {"topology", "count", "width", "height", "arity", "join", "link"})) {
    if (key == "topology") {
      choose(tier.topology, *value, key, kTopologyWords);
      if (tier.topology == Topology::kIdeal || tier.topology == Topology::kGraph)
        refuse(*value, "a tier is a tree, mesh, torus or bus");
    } else if (key == "count") {
      tier.count = as_integer(*value, key, 0, kMaxFabricTiles);
    } else if (key == "arity") {
      tier.arity = as_integer(*value, key, 2, kMaxArity);
    } else if (key == "join") {
      choose(tier.joins_edges, *value, key, kJoinWords);
    } else if (key == "link") {
      change_link(tier.link, *value, "a tier's 'link'");
    } else {
      (key == "width" ? tier.width : tier.height) = as_integer(*value, key, 0, kMaxGridSide);
    }
  }
}

void change_tiers(FabricSpec& fabric, const toml::node& node) {
  const toml::array& tables = as_short_array(node, "'tiers', written [[tiers]],", kMaxTiers);
  if (tables.empty()) refuse(node, "'tiers' is empty; give a tier, or a 'topology'");
  fabric.topology = Topology::kTiers;
  fabric.edges.clear();
  fabric.tiers.resize(std::max(fabric.tiers.size(), tables.size()));
  for (std::size_t tier = 0; tier < tables.size(); ++tier) change_tier(fabric.tiers[tier], tables[tier]);
}

void add_own_settings(std::vector<OwnSettings>& links, const toml::node& node) {
  for (const toml::node& table : as_short_array(node, "'links', written [[links]],", kMaxNamedLinks)) {
    const Fields fields =
        as_fields(table, "one of [[links]]",
                  {"from", "to", "both_ways", "latency_ns", "rate_mhz", "buffer", "loss", "energy_pj"});
    if (!fields.contains("from") || !fields.contains("to"))
      refuse(table, "each of [[links]] needs 'from' and 'to'");
    OwnSettings own{
        {as_station(*fields.at("from"), "from"), as_station(*fields.at("to"), "to"), origin_of(table)}};
    for (const auto& [key, value] : fields) {
      change_link_key(own.settings, key, *value);
      if (key != "both_ways") continue;
      if (!value->is_boolean()) refuse(*value, "both_ways must be true or false");
      own.both_ways = value->value_or(false);
    }
    links.push_back(std::move(own));
  }
}

const toml::array& as_pair(const toml::node& node, std::string_view key) {
  if (!node.is_array() || node.as_array()->size() != 2)
    refuse(node, fmt::format("{} must be a list of pairs, as in [[5, 6], [9, 13]]", key));
  return *node.as_array();
}

void change_faults(FaultSpec& faults, std::string_view key, const toml::node& value) {
  if (key == "dead_tiles") {
    faults.tiles.clear();
    for (const toml::node& tile : as_array(value, key))
      faults.tiles.push_back(as_integer(tile, "a dead tile", 0, kMaxFabricTiles - 1));
    std::ranges::sort(faults.tiles);
    faults.tiles.erase(std::ranges::unique(faults.tiles).begin(), faults.tiles.end());
    faults.origin_of_tiles = origin_of(value);
  } else if (key == "dead_links") {
    faults.links.clear();
    for (const toml::node& link : as_short_array(value, key, kMaxNamedLinks)) {
      const toml::array& ends = as_pair(link, key);
      faults.links.push_back(
          {as_station(ends[0], "a link's end"), as_station(ends[1], "a link's end"), origin_of(link)});
    }
  } else if (key == "fault_seed") {
    faults.seed = as_integer(value, key, 0, kMaxWhole);
  } else {
    (key == "dead_tile_share" ? faults.tile_share : faults.link_share) =
        as_number_within(value, key, 0, kMaxDeadShare);
  }
}

void change_energy(EnergySpec& energy, const toml::node& table) {
  const std::map<std::string_view, double*> members{{"tick_pj", &energy.tick_pj},
                                                    {"delivery_pj", &energy.delivery_pj},
                                                    {"lookup_pj", &energy.lookup_pj},
                                                    {"tile_static_mw", &energy.tile_static_mw}};
  for (const auto& [key, value] :
       as_fields(table, "'energy'", {"tick_pj", "delivery_pj", "lookup_pj", "tile_static_mw"}))
    *members.at(key) = as_number_within(*value, key, 0, kMaxEnergy);
}

std::vector<RouterPair> edges_in_file(const toml::node& name, const std::filesystem::path& folder) {
  constexpr std::size_t kMostShown = 800;
  try {
    return read_router_graph(folder / name.as_string()->get());
  } catch (const UserError& fault) {
    // It holds the file's name, which may be any text.
    refuse(name, "in 'edges': " + printable(fault.what(), kMostShown));
  }
}

std::vector<RouterPair> as_edges(const toml::node& node, const std::filesystem::path& folder) {
  if (node.is_string()) return edges_in_file(node, folder);
  std::vector<RouterPair> edges;
  for (const toml::node& edge : as_short_array(node, "'edges', unless it names a file,", kMaxRouterEdges)) {
    const toml::array& ends = as_pair(edge, "edges");
    edges.emplace_back(as_integer(ends[0], "a router", 0, kMaxTabledRouters - 1),
                       as_integer(ends[1], "a router", 0, kMaxTabledRouters - 1));
  }
  if (const std::string fault = tidy_router_graph(edges); !fault.empty()) refuse(node, fault);
  return edges;
}

void change_key(FabricSpec& fabric, std::string_view key, const toml::node& value) {
  if (key == "topology") {
    choose(fabric.topology, value, key, kTopologyWords);
    fabric.tiers.clear();
    if (fabric.topology != Topology::kGraph) fabric.edges.clear();
  } else if (key == "arity") {
    fabric.arity = as_integer(value, key, 2, kMaxArity);
  } else if (key == "width") {
    fabric.width = as_integer(value, key, 0, kMaxGridSide);
  } else if (key == "multicast") {
    choose(fabric.multicast, value, key, kMulticastWords);
  } else if (key == "when_full") {
    choose(fabric.drops_when_full, value, key, kWhenFullWords);
  } else if (key == "local") {
    choose(fabric.routes_local, value, key, kLocalWords);
  } else if (key == "routing") {
    choose(fabric.is_adaptive, value, key, kRoutingWords);
  } else if (key == "table_entries") {
    fabric.table_entries = as_integer(value, key, 0, kMaxWhole);
  } else if (key == "source_queue") {
    fabric.source_queue = as_integer(value, key, 0, kMaxBuffer);
  } else if (key == "link") {
    LevelSpec link;
    change_link(link, value, "'link'");
    fabric.link = link.over(fabric.link);
  } else if (key == "levels") {
    change_levels(fabric.levels, value);
  } else if (key == "tiers") {
    change_tiers(fabric, value);
  } else if (key == "links") {
    add_own_settings(fabric.links, value);
  } else if (key == "energy") {
    change_energy(fabric.energy, value);
  } else if (key != "edges") {
    change_faults(fabric.faults, key, value);
  }
}

}  // namespace

Fields fabric_fields(const toml::table& table) {
  return as_fields(table, "a fabric", {"topology",        "arity",           "width",      "multicast",
                                       "when_full",       "local",           "link",       "levels",
                                       "tiers",           "edges",           "links",      "routing",
                                       "table_entries",   "source_queue",    "dead_tiles", "dead_links",
                                       "dead_tile_share", "dead_link_share", "fault_seed", "energy"});
}

void change_fabric(FabricSpec& fabric, const toml::table& table, const std::filesystem::path& folder) {
  const Fields fields = fabric_fields(table);
  if (fields.contains("topology") && fields.contains("tiers"))
    refuse(*fields.at("topology"),
           "[[tiers]] stand in place of 'topology'; give each tier its own, below its heading");
  for (const auto& [key, value] : fields) change_key(fabric, key, *value);
  if (!fields.contains("edges")) return;
  if (fabric.topology != Topology::kGraph) refuse(*fields.at("edges"), R"('edges' needs topology = "graph")");
  fabric.edges = as_edges(*fields.at("edges"), folder);
}

}  // namespace oscillon
