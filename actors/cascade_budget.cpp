#include "actors/cascade_budget.hpp"

#include "actors/engine.hpp"

namespace oscillon {
namespace {

// A small network gets ample room, and a large one an amount in proportion to its own size.
constexpr std::uint64_t kSharedByAllNodes = std::uint64_t{1} << 23;
constexpr std::uint64_t kForEachNode = 128;
constexpr std::uint64_t kForEachConnection = 16;

}  // namespace

CascadeBudget::CascadeBudget(const Model& model, TileRange tiles) : first_(tiles.first) {
  const NetworkShape& shape = model.shape;
  // Long flights let the replies of many cycles pile up.
  const Cycle flight_cycles = model.flights.longest_flight() / model.oscillators.cycle();
  const std::uint64_t shared = kSharedByAllNodes / static_cast<std::uint64_t>(1 + flight_cycles);
  for (TileId tile = tiles.first; tile < tiles.last; ++tile) {
    const TileSize& size = shape.tiles[tile];
    const std::uint64_t budget =
        shared * size.nodes / shape.nodes + kForEachNode * size.nodes + kForEachConnection * size.connections;
    accounts_.push_back({budget * model.budget_factor, 0, 0});
  }
}

}  // namespace oscillon
