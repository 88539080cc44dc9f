#include "tests/router/drawn_fabrics.hpp"

#include <rapidcheck.h>

#include <algorithm>
#include <set>

#include "model/reporting/error.hpp"
#include "router/topology/fabric_map.hpp"
#include "router/topology/link_names.hpp"
#include "router/topology/tiers.hpp"

namespace oscillon::testing {
namespace {

std::vector<RouterPair> draw_graph(Draws& draws, std::uint32_t routers) {
  std::set<RouterPair> edges;
  std::vector<std::uint32_t> order(routers);
  for (std::uint32_t next = 1; next < routers; ++next) {
    order[next] = next;
    std::swap(order[next], order[draws.below(next + 1)]);
  }
  for (std::uint32_t next = 1; next < routers; ++next)
    edges.insert(std::minmax(order[next], order[draws.below(next)]));
  for (std::uint32_t left = draws.below(std::uint64_t{2} * routers); left > 0; --left) {
    const std::uint32_t low = draws.below(routers - 1);
    edges.emplace(low, low + 1 + draws.below(routers - 1 - low));
  }
  return {edges.begin(), edges.end()};
}

std::vector<TierSpec> draw_tiers(Draws& draws, TileId living) {
  using enum Topology;
  std::vector<TierSpec> tiers;
  std::uint64_t tiles = 1;
  for (std::uint32_t left = draws.one_of({2U, 2U, 3U, 4U}); left > 0; --left) {
    TierSpec tier{.topology = draws.one_of({kTree, kMesh, kMesh, kTorus, kTorus, kBus}),
                  .arity = 2 + draws.below(3)};
    tier.joins_edges =
        is_grid(tier.topology) && !tiers.empty() && tiers.back().topology == kMesh && draws.below(2) == 0;
    const std::uint32_t most = 4 * tiles < living ? 4 : 2;
    if (left > 1 && is_grid(tier.topology)) {
      tier.width = 1 + draws.below(most + 1);
      tier.height = 1 + draws.below(most - 1);
    } else if (left > 1) {
      tier.count = 1 + draws.below(most + 1);
    } else if (is_grid(tier.topology) && draws.below(3) == 0) {
      tier.height = 1 + draws.below(2);
    }
    tiles *= std::max<std::uint64_t>(tier.members(), 1);
    tiers.push_back(tier);
  }
  return tiers;
}

/// Keeps a change only if the fabric can have it.
void try_change(FabricSpec& fabric, TileId living, const std::function<void(FaultSpec&)>& change) {
  const FaultSpec before = fabric.faults;
  change(fabric.faults);
  try {
    const FabricMap map(fabric, tiles_for_living(fabric, living));
  } catch (const UserError&) {
    fabric.faults = before;
  }
}

NamedLink draw_link(const FabricMap& map, Draws& draws) {
  const Link& link = map.links()[draws.below(map.links().size())];
  return {name_of(link.from, map.tiles()), name_of(link.to, map.tiles())};
}

}  // namespace

Draws::Draws() : bits_(*rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()))) {}

void draw_shape(FabricSpec& fabric, Draws& draws, TileId living) {
  using enum Topology;
  fabric.topology =
      draws.one_of({kTree, kMesh, kMesh, kTorus, kTorus, kBus, kGraph, kTiers, kTiers, kTiers, kTiers});
  if (fabric.topology == kGraph) fabric.edges = draw_graph(draws, living + 1 + draws.below(3));
  if (fabric.topology == kTiers) fabric.tiers = draw_tiers(draws, living);
}

void draw_faults(FabricSpec& fabric, Draws& draws, TileId living) {
  fabric.faults.seed = draws.below(100);
  if (draws.below(3) == 0)
    try_change(fabric, living, [&](FaultSpec& faults) { faults.tiles = {draws.below(living)}; });
  if (draws.below(4) == 0) try_change(fabric, living, [](FaultSpec& faults) { faults.tile_share = 0.15; });
  const FabricMap whole(fabric, tiles_for_living(fabric, living));
  for (std::uint32_t left = whole.links().empty() ? 0 : draws.below(6); left > 0; --left)
    try_change(fabric, living, [&](FaultSpec& faults) { faults.links.push_back(draw_link(whole, draws)); });
  for (const double share : {0.05, 0.15, 0.4}) {
    if (draws.below(3) != 0)
      try_change(fabric, living, [&](FaultSpec& faults) { faults.link_share = share; });
  }
}

void draw_extras(FabricSpec& fabric, Draws& draws, TileId living,
                 const std::function<LevelSpec()>& draw_settings) {
  for (TierSpec& tier : fabric.tiers) {
    if (draws.below(2) == 0) tier.link = draw_settings();
  }
  const FabricMap map(fabric, tiles_for_living(fabric, living));
  for (std::uint32_t left = map.links().empty() ? 0 : draws.one_of({0U, 0U, 0U, 1U, 5U}); left > 0; --left)
    fabric.links.push_back({draw_link(map, draws), draws.below(2) == 0, draw_settings()});
  fabric.is_adaptive =
      (fabric.is_grid() || std::ranges::any_of(fabric.tiers, is_grid, &TierSpec::topology)) &&
      draws.below(3) == 0;
  if (draws.below(3) == 0) fabric.source_queue = draws.one_of({0U, 0U, 3U});
}

}  // namespace oscillon::testing
