#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "model/random.hpp"
#include "router/topology/distances.hpp"

namespace oscillon {

/// What befalls each event at each target, on top of what the fabric does to it.
struct Noise {
  /// A further delay, uniform in [0, delay].
  Time delay = 0;
  double loss = 0;
};

/// When and whether an event reaches a target, unless it has to queue. Both depend on the event and the
/// target alone, so any host can work them out, in any order.
class Flights {
 public:
  /// The random keys of one emission.
  struct Dice {
    std::uint64_t for_targets;
    /// 0 if no link loses it.
    std::uint64_t for_links;
  };

  Flights(const FabricSpec& fabric, TileId tiles, const Noise& noise, std::uint64_t seed);

  [[nodiscard]] const FabricMap& map() const { return *map_; }
  [[nodiscard]] const Distances& distances() const { return distances_; }
  [[nodiscard]] Time most_delay() const { return delay_; }
  [[nodiscard]] Time longest_flight() const { return distances_.most_latency() + delay_; }
  [[nodiscard]] bool loses_at_targets() const { return loss_threshold_ > 0; }
  [[nodiscard]] bool has_noise() const { return delay_ > 0 || loses_at_targets(); }
  [[nodiscard]] bool uses_chance() const { return has_noise() || has_lossy_links_; }

  /// The time keeps the draws fresh after an emission number wraps.
  [[nodiscard]] Dice dice(Time time, NodeId source, std::uint32_t emission) const {
    const auto bits = stream_.draw(static_cast<std::uint64_t>(time), std::uint64_t{source} << 32 | emission);
    return {bits.first, has_lossy_links_ ? bits.second | 1 : 0};
  }

  // One draw serves a target: its low half decides the loss, and its high half the delay.
  static std::uint64_t draw_for(Dice dice, NodeId target) { return subdraw(dice.for_targets, target); }
  [[nodiscard]] bool lost(std::uint64_t draw) const { return (draw & 0xffffffff) < loss_threshold_; }
  [[nodiscard]] Time delay(std::uint64_t draw) const {
    return static_cast<Time>(uniform_below(draw, static_cast<std::uint64_t>(delay_) + 1));
  }

  /// Whether a link loses the event with this key. `to` tells apart the copies that a source makes.
  [[nodiscard]] bool link_loses(std::uint64_t key, LinkId link, TileId to) const {
    const std::uint64_t copy = map_->spec().multicast == Multicast::kSource ? to : 0;
    return link_draw(key, copy << 32 | link) < losing_draws(map_->links()[link].settings);
  }
  /// A link loses a packet if the first is less than the second. They are uniform_unit() and `loss`, in
  /// whole steps of 2^-53.
  static std::uint64_t link_draw(std::uint64_t key, std::uint64_t index) { return subdraw(key, index) >> 11; }
  [[nodiscard]] std::uint64_t losing_draws(std::size_t settings) const { return losing_draws_[settings]; }

  /// The time from emission to arrival, or nothing if the event is lost.
  [[nodiscard]] std::optional<Time> flight(Dice dice, TileAddress from, TileAddress to, NodeId target) const {
    const std::uint64_t draw = draw_for(dice, target);
    if (lost(draw)) return std::nullopt;
    if (dice.for_links != 0 && route_loses(dice.for_links, distances_.tile_at(from), distances_.tile_at(to)))
      return std::nullopt;
    return distances_.latency(from, to) + delay(draw);
  }

  /// Whether any link between the two loses the event with this key.
  [[nodiscard]] bool route_loses(std::uint64_t key, TileId from, TileId to) const;

 private:
  std::shared_ptr<const FabricMap> map_;
  Distances distances_;
  bool has_lossy_links_;
  std::vector<std::uint64_t> losing_draws_;
  Time delay_;
  std::uint64_t loss_threshold_;
  RandomStream stream_;
};

}  // namespace oscillon
