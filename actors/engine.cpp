#include "actors/engine.hpp"

namespace oscillon {

std::vector<Oscillator> Model::oscillators_on(const Tile& tile) const {
  std::vector<Oscillator> all(tile.nodes.size());
  for (std::size_t place = 0; place < all.size(); ++place) {
    const Rhythm natural = oscillators.natural_rhythm(tile.nodes[place], place, shape.nodes);
    all[place] = oscillators.tuned_to(rules[tile.rules[place]].rhythm(tile.settings[place], natural));
  }
  return all;
}

}  // namespace oscillon
