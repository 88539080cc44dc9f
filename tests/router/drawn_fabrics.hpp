#pragma once

#include <functional>
#include <random>

#include "router/topology/fabric_spec.hpp"

namespace oscillon::testing {

/// Draws from a seed, since a fabric has too many parts to shrink.
class Draws {
 public:
  /// Inside a property.
  Draws();
  explicit Draws(std::uint64_t seed) : bits_(seed) {}

  std::uint32_t below(std::uint64_t bound) { return static_cast<std::uint32_t>(bits_() % bound); }
  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

 private:
  std::mt19937_64 bits_;
};

// Each changes a fabric, which then has tiles_for_living(living) tiles.

/// A plain topology, a graph or up to four tiers.
void draw_shape(FabricSpec& fabric, Draws& draws, TileId living);
/// Dead tiles, and dead links where some can be spared.
void draw_faults(FabricSpec& fabric, Draws& draws, TileId living);
/// Settings for some tiers and single links, adaptive routing, and the source queue.
void draw_extras(FabricSpec& fabric, Draws& draws, TileId living,
                 const std::function<LevelSpec()>& draw_settings);

}  // namespace oscillon::testing
