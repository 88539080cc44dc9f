#include "io/fabric/fabric_checks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/fabric/fabric_keys.hpp"
#include "io/fabric/fabric_words.hpp"

namespace oscillon {
namespace {

/// Empty if there is none.
std::string fault_of_tier(const FabricSpec& fabric, std::size_t index) {
  const TierSpec& tier = fabric.tiers[index];
  const char* name = word_for(kTopologyWords, tier.topology);
  const bool is_a_grid = is_grid(tier.topology);
  if (is_a_grid && tier.count > 0)
    return fmt::format("a {} has a 'width' and a 'height', and no 'count'", name);
  if (!is_a_grid && tier.width + tier.height > 0)
    return fmt::format("a {} has a 'count', and no 'width' or 'height'", name);
  if (tier.members() == 0 && index + 1 < fabric.tiers.size()) {
    return fmt::format("this {} needs {}; only the last tier can grow with the network", name,
                       is_a_grid ? "a 'width' and a 'height'" : "a 'count'");
  }
  if (tier.joins_edges && (!is_a_grid || index == 0 || fabric.tiers[index - 1].topology != Topology::kMesh))
    return R"(join = "edges" is for a mesh or torus above a mesh, since only those can abut; use "gateway")";
  return "";
}

void require_whole_tiers(const FabricSpec& fabric, const toml::node& tables) {
  std::uint64_t tiles = 1;
  for (std::size_t index = 0; index < fabric.tiers.size(); ++index) {
    const toml::node& table = tables.is_array() ? (*tables.as_array())[index] : tables;
    if (const std::string fault = fault_of_tier(fabric, index); !fault.empty())
      refuse(table, fmt::format("tier {}: {}", index, fault));
    tiles *= std::max<std::uint64_t>(fabric.tiers[index].members(), 1);
    if (tiles > kMaxFabricTiles) refuse(table, "a fabric joins at most 2^26 tiles");
  }
}

}  // namespace

void require_whole_fabric(const FabricSpec& fabric, const toml::table& file) {
  const Fields fields = fabric_fields(file);
  const auto place_of = [&](std::string_view key) -> const toml::node& {
    return fields.contains(key) ? *fields.at(key) : file;
  };
  if (fabric.is_grid() && fabric.levels.size() > 3)
    refuse(place_of("levels"),
           "a mesh or torus has three levels: the tiles' links, east-west and north-south");
  if (fabric.topology == Topology::kBus && fabric.levels.size() > 2)
    refuse(place_of("levels"), "a bus has two levels: the tiles' links and the shared one");
  if (fabric.topology == Topology::kGraph && fabric.levels.size() > 2)
    refuse(place_of("levels"), "a graph has two levels: the tiles' links and those between routers");
  if (fabric.topology == Topology::kGraph && fabric.edges.empty())
    refuse(place_of("topology"), R"(a graph needs edges = "FILE", or a list of pairs of routers)");
  require_whole_tiers(fabric, place_of("tiers"));
  if (fabric.is_adaptive && !fabric.is_grid() &&
      std::ranges::none_of(fabric.tiers, is_grid, &TierSpec::topology))
    refuse(place_of("routing"),
           "adaptive routing needs a mesh or torus, where there is more than one shortest way");
}

}  // namespace oscillon
