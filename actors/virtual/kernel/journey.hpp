#pragma once

#include "actors/virtual/kernel/node_head.hpp"
#include "actors/virtual/kernel/packet.hpp"
#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {

inline constexpr Time kLost = -1;

/// How long a packet takes to each of its targets, in a fabric with no queues.
template <Passage kPassage>
class Journey {
 public:
  /// `time` is that of the emission.
  Journey(const Flights& flights, const Packet& packet, Time time) : flights_(flights), from_(packet.tile) {
    if constexpr (kPassage == Passage::kAnything) {
      takes_chances_ = flights.has_noise() || packet.has(Packet::kMeetsLoss);
      if (!takes_chances_) return;
      dice_ = flights.dice(time, packet.source, packet.emission);
      if (!packet.has(Packet::kMeetsLoss)) dice_.for_links = 0;
    }
  }

  /// Or kLost.
  [[nodiscard]] Time to(const NodeHead& target) const {
    if constexpr (kPassage == Passage::kInstant) return 0;
    if constexpr (kPassage == Passage::kLatency)
      return flights_.distances().latency_in_tree(from_, target.tile);
    if (!takes_chances_) return flights_.distances().latency(from_, target.tile);
    return flights_.flight(dice_, from_, target.tile, target.id).value_or(kLost);
  }

 private:
  const Flights& flights_;
  TileAddress from_;
  bool takes_chances_ = false;
  Flights::Dice dice_{};
};

}  // namespace oscillon
