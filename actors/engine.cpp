#include "actors/engine.hpp"

#include <algorithm>

namespace oscillon {

std::vector<Oscillator> Model::oscillators_on(const Tile& tile) const {
  std::vector<Oscillator> all(tile.nodes.size());
  for (std::size_t place = 0; place < all.size(); ++place) {
    const Rhythm natural = oscillators.natural_rhythm(tile.nodes[place], place, shape.nodes);
    all[place] = oscillators.tuned_to(rules[tile.rules[place]].rhythm(tile.settings[place], natural));
  }
  return all;
}

void CycleLog::release_packets(Time now, const PacketSink& sink) {
  if (!sink || packets.size() < kPacketsHeld) return;
  const auto end = std::partition(packets.begin(), packets.end(),
                                  [=](const PacketRecord& packet) { return packet.settled < now; });
  std::sort(packets.begin(), end);
  sink({packets.begin(), end});
  packets.erase(packets.begin(), end);
}

}  // namespace oscillon
