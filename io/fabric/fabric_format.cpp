// How a fabric is written as a file. A key of which the first release knew nothing is left out while it has
// its default, unless all keys are asked for.

#include <fmt/format.h>

#include "io/fabric/fabric_file.hpp"
#include "io/fabric/fabric_words.hpp"

namespace oscillon {
namespace {

std::string format_link(const LevelSpec& link, std::string_view prefix = "") {
  std::string text;
  const auto add = [&](std::string_view key, auto value) {
    text += fmt::format("{}{} = {}\n", prefix, key, value);
  };
  if (link.latency) add("latency_ns", static_cast<double>(*link.latency) / 1000);
  if (link.rate_mhz) add("rate_mhz", *link.rate_mhz);
  if (link.buffer) add("buffer", *link.buffer);
  if (link.loss) add("loss", *link.loss);
  if (link.energy_pj) add("energy_pj", *link.energy_pj);
  return text;
}

std::string format_end(StationName end) {
  return end.kind == StationName::kRouter ? std::to_string(end.number) : '"' + end.text() + '"';
}

std::string format_list(const auto& items, const auto& text_of) {
  constexpr std::size_t kInALine = 10;
  std::string text;
  for (std::size_t index = 0; index < items.size(); ++index)
    text += (index == 0 ? "" : index % kInALine == 0 ? ",\n  " : ", ") + text_of(items[index]);
  return '[' + text + ']';
}

std::string format_faults(const FaultSpec& faults) {
  return fmt::format(
      "dead_tiles = {}\ndead_links = {}\ndead_tile_share = {}\ndead_link_share = {}\nfault_seed = {}\n",
      format_list(faults.tiles, [](TileId tile) { return std::to_string(tile); }),
      format_list(faults.links,
                  [](const NamedLink& link) {
                    return fmt::format("[{}, {}]", format_end(link.from), format_end(link.to));
                  }),
      faults.tile_share, faults.link_share, faults.seed);
}

std::string format_tier(const TierSpec& tier) {
  std::string text = fmt::format("\n[[tiers]]\ntopology = \"{}\"\n", word_for(kTopologyWords, tier.topology));
  text += is_grid(tier.topology) ? fmt::format("width = {}\nheight = {}\n", tier.width, tier.height)
                                 : fmt::format("count = {}\n", tier.count);
  if (tier.arity > 0) text += fmt::format("arity = {}\n", tier.arity);
  if (tier.joins_edges) text += "join = \"edges\"\n";
  return text + format_link(tier.link, "link.");
}

}  // namespace

std::string format_fabric(const FabricSpec& fabric, bool with_all_keys) {
  std::string text;
  if (fabric.topology != Topology::kTiers)
    text += fmt::format("topology = \"{}\"\n", word_for(kTopologyWords, fabric.topology));
  text += fmt::format("arity = {}\nwidth = {}\nmulticast = \"{}\"\nwhen_full = \"{}\"\nlocal = \"{}\"\n",
                      fabric.arity, fabric.width, word_for(kMulticastWords, fabric.multicast),
                      word_for(kWhenFullWords, fabric.drops_when_full),
                      word_for(kLocalWords, fabric.routes_local));
  if (with_all_keys || fabric.is_adaptive)
    text += fmt::format("routing = \"{}\"\n", word_for(kRoutingWords, fabric.is_adaptive));
  if (with_all_keys || fabric.table_entries > 0)
    text += fmt::format("table_entries = {}\n", fabric.table_entries);
  if (fabric.source_queue) {
    text += fmt::format("source_queue = {}\n", *fabric.source_queue);
  } else if (with_all_keys) {
    text += "# source_queue is the first link's buffer\n";
  }
  if (with_all_keys || fabric.faults != FaultSpec()) text += format_faults(fabric.faults);
  if (!fabric.edges.empty()) {
    const auto text_of = [](const RouterPair& edge) {
      return fmt::format("[{}, {}]", edge.first, edge.second);
    };
    text += "edges = " + format_list(fabric.edges, text_of) + '\n';
  }

  const LinkSpec& link = fabric.link;
  text += "\n[link]\n" + format_link({link.latency, link.loss, link.rate_mhz, link.buffer, link.energy_pj});
  if (const EnergySpec& energy = fabric.energy; with_all_keys || energy != EnergySpec()) {
    text += fmt::format("\n[energy]\ntick_pj = {}\ndelivery_pj = {}\nlookup_pj = {}\ntile_static_mw = {}\n",
                        energy.tick_pj, energy.delivery_pj, energy.lookup_pj, energy.tile_static_mw);
  }
  for (const TierSpec& tier : fabric.tiers) text += format_tier(tier);
  for (const LevelSpec& level : fabric.levels) text += "\n[[levels]]\n" + format_link(level);
  for (const OwnSettings& own : fabric.links) {
    text += fmt::format("\n[[links]]\nfrom = {}\nto = {}\n{}{}", format_end(own.link.from),
                        format_end(own.link.to), own.both_ways ? "both_ways = true\n" : "",
                        format_link(own.settings));
  }
  return text;
}

}  // namespace oscillon
