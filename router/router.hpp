#pragma once

#include <cstdint>
#include <optional>

#include "model/random.hpp"
#include "router/tree.hpp"

namespace oscillon {

/// What befalls each event at each target, on top of what the fabric does to it.
struct Noise {
  /// A further delay, uniform in [0, delay].
  Time delay = 0;
  double loss = 0;
};

/// When and whether an event reaches a target. Both depend on the event and the target alone, so any host
/// can work them out, in any order.
class Router {
 public:
  /// The random keys of one emission.
  struct Dice {
    std::uint64_t for_targets;
    std::uint64_t for_links;
  };

  Router(const FabricSpec& fabric, TileId tiles, const Noise& noise, std::uint64_t seed)
      : tree_(fabric, tiles),
        delay_(noise.delay),
        loss_threshold_(static_cast<std::uint64_t>(noise.loss * 0x1p32)),
        stream_(seed, Purpose::kDelivery) {}

  [[nodiscard]] const Tree& tree() const { return tree_; }
  [[nodiscard]] Time most_delay() const { return delay_; }
  [[nodiscard]] Time longest_flight() const { return tree_.most_latency() + delay_; }
  [[nodiscard]] bool uses_chance() const { return delay_ > 0 || loss_threshold_ > 0 || tree_.lossy(); }

  /// The time keeps the draws fresh after an emission number wraps.
  [[nodiscard]] Dice dice(Time time, NodeId source, std::uint32_t emission) const {
    const auto bits = stream_.draw(static_cast<std::uint64_t>(time), std::uint64_t{source} << 32 | emission);
    return {bits.first, bits.second};
  }

  // One draw serves a target: its low half decides the loss, and its high half the delay.
  static std::uint64_t draw_for(Dice dice, NodeId target) { return subdraw(dice.for_targets, target); }
  [[nodiscard]] bool lost(std::uint64_t draw) const { return (draw & 0xffffffff) < loss_threshold_; }
  [[nodiscard]] Time delay(std::uint64_t draw) const {
    return static_cast<Time>(uniform_below(draw, static_cast<std::uint64_t>(delay_) + 1));
  }

  /// The time from emission to arrival, or nothing if the event is lost.
  [[nodiscard]] std::optional<Time> flight(Dice dice, TileAddress from, TileAddress to, NodeId target) const {
    const std::uint64_t draw = draw_for(dice, target);
    if (lost(draw) || (tree_.lossy() && tree_.loses(dice.for_links, from, to))) return std::nullopt;
    return tree_.latency(from, to) + delay(draw);
  }

 private:
  Tree tree_;
  Time delay_;
  std::uint64_t loss_threshold_;
  RandomStream stream_;
};

}  // namespace oscillon
