#include "tests/actors/generators.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "router/topology/floor.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon::testing {

std::uint32_t pick(std::uint32_t least, std::uint32_t most) {
  return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

FabricSpec any_fabric(Time cycle) {
  FabricSpec fabric;
  fabric.topology =
      one_of<Topology>({Topology::kTree, Topology::kTree, Topology::kMesh, Topology::kTorus, Topology::kBus});
  fabric.arity = pick(2, 5);
  fabric.width = one_of<std::uint32_t>({0, 0, 1, 5});
  fabric.multicast = one_of<Multicast>({Multicast::kTable, Multicast::kSource, Multicast::kFlood});
  fabric.drops_when_full = pick(0, 1) == 0;
  fabric.routes_local = pick(0, 3) == 0;
  fabric.link = {one_of<Time>({1, 2, 1 + cycle / 100, 1 + cycle / 100, cycle / 2}),
                 one_of<double>({0, 0, 0, 0.1})};
  if (pick(0, 2) == 0) fabric.levels = {{}, {pick(1, 30), 0.0}};
  if (pick(0, 1) == 0) return fabric;
  const auto any_rate = [&] {
    return 1e6 / static_cast<double>(one_of<Time>({1, 1 + cycle / 50, cycle / 6, 2 * cycle}));
  };
  fabric.link.rate_mhz = pick(0, 3) == 0 ? 0 : any_rate();
  fabric.link.buffer = one_of<std::uint32_t>({1, 2, 16});
  fabric.levels.resize(2);
  fabric.levels[pick(0, 1)].rate_mhz = any_rate();
  return fabric;
}

namespace {

/// Puts empty tiles before, among and after the others, at times in long runs.
void add_empty_tiles(Placement& placement) {
  std::vector<TileId> moved_to(placement.tiles);
  std::iota(moved_to.begin(), moved_to.end(), 0);
  for (std::uint32_t gaps = pick(1, 4); gaps > 0; --gaps) {
    const auto before = one_of<TileId>({0, pick(0, placement.tiles), placement.tiles});
    const auto length = one_of<TileId>({1, 1, 2, 9});
    for (TileId& tile : moved_to) tile += tile >= before ? length : 0;
    placement.tiles += length;
  }
  for (TileId& tile : placement.tile_of) tile = moved_to[tile];
}

}  // namespace

void disturb_the_oscillators(Scenario& scenario) {
  OscillatorOptions& options = scenario.oscillators;
  options.ticks = TickMode::kPeriodic;
  options.mismatch = one_of<Mismatch>({Mismatch::kUniform, Mismatch::kGaussian});
  const std::uint32_t effects = pick(1, 7);
  options.jitter = (effects & 1) != 0 ? one_of<double>({0.02, 0.3, 1}) : 0;
  options.drift = (effects & 2) != 0 ? one_of<double>({0.01, 0.5}) : 0;
  options.coupling = (effects & 4) != 0 ? one_of<double>({0.03, 0.3, 0.95}) : 0;
  if (pick(0, 2) != 0) return;
  // One more than the nodes, and they go by place. Fast neighbours keep a slow node from ever ticking.
  std::vector<double> frequencies(scenario.network.size() + pick(0, 1));
  std::mt19937 random(pick(0, 1000));
  for (double& frequency : frequencies) frequency = std::array{0.15, 0.45, 1.0, 1.0, 1.1, 3.0}[random() % 6];
  options.frequencies = std::make_shared<const std::vector<double>>(std::move(frequencies));
}

void vary_the_model(Scenario& scenario) {
  const Time cycle = one_of<Time>({12, 40, 1000, 500'000, 6'000'000'000});
  scenario.seed = pick(0, 1000);
  scenario.oscillators = {cycle, one_of<double>({0, 0.1, 0.1, 0.6}),
                          pick(0, 3) == 0 ? TickMode::kPoisson : TickMode::kPeriodic};
  if (scenario.oscillators.ticks == TickMode::kPoisson) {
    scenario.oscillators.drift = one_of<double>({0, 0, 0.2});
  } else if (pick(0, 2) == 0) {
    disturb_the_oscillators(scenario);
  }
  scenario.noise = {one_of<Time>({0, 0, 0, 1, cycle / 10, 3 * cycle}), one_of<double>({0, 0, 0, 0.2})};
  scenario.fabric = any_fabric(cycle);
  scenario.logs_packets = pick(0, 3) == 0;
  std::shuffle(scenario.placement.tile_of.begin(), scenario.placement.tile_of.end(),
               std::mt19937(pick(0, 1000)));
  if (pick(0, 2) == 0) add_empty_tiles(scenario.placement);
}

void vary_the_machine(Scenario& scenario) {
  if (pick(0, 1) == 0) return;
  Draws draws;
  FabricSpec& fabric = scenario.fabric;
  const TileId living = scenario.placement.tiles;
  draw_shape(fabric, draws, living);
  if (draws.below(2) == 0) draw_faults(fabric, draws, living);
  draw_extras(fabric, draws, living, [&] {
    return LevelSpec{.latency = draws.one_of<Time>({1, 3, 1 + scenario.oscillators.cycle / 20}),
                     .buffer = draws.one_of({1U, 4U})};
  });
  const Floor floor(fabric, tiles_for_living(fabric, living));
  std::vector<TileId> moved_to;
  for (TileId tile = 0; tile < floor.tiles(); ++tile) {
    if (!floor.is_dead(tile)) moved_to.push_back(tile);
  }
  std::shuffle(moved_to.begin(), moved_to.end(), std::mt19937(draws.below(1000)));
  for (TileId& tile : scenario.placement.tile_of) tile = moved_to[tile];
  scenario.placement.tiles = floor.tiles();
}

Layout any_layout(TileId tiles) {
  return even_layout(pick(1, 3), pick(1, 2), tiles);
}

}  // namespace oscillon::testing
