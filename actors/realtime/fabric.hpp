#pragma once

#include "actors/realtime/exchange.hpp"
#include "actors/realtime/journal.hpp"
#include "actors/realtime/stage.hpp"
#include "actors/realtime/wiring.hpp"

namespace oscillon::realtime {

/// A mailbox takes this many events, and more if its actor has many inputs.
constexpr std::uint32_t mailbox_capacity(std::uint64_t inputs) {
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(1024 + 4 * inputs, 1U << 30));
}

/// Carries events from a rank's nodes to their targets along the map's routes, through an actor for each
/// router that is at home on the rank.
///
/// An event crosses to each rank with targets once, and that rank follows it from its source. It passes the
/// routers of other ranks by adding up the links' times. Whether a link loses an event depends on those two
/// alone, so that the ranks agree.
class Fabric {
 public:
  Fabric(const Model& model, const Wiring& wiring, Rank rank, const WallClock& clock, Stage& stage,
         Exchange& exchange, Journal& journal);

  /// After the nodes have been spawned.
  void spawn_routers();

  [[nodiscard]] std::uint64_t targets_of(std::uint32_t list) const;
  /// Sends an event, as its source has filled it in, to all its targets.
  void send(Mail event);
  /// Takes an event from another rank.
  void enter(Mail event);

 private:
  class RouterRole;
  static constexpr Address kElsewhere = std::numeric_limits<Address>::max();

  /// The event's recipients from the index-th on that share its tile.
  [[nodiscard]] std::span<const Recipient> on_tile_of(const Mail& event, std::uint32_t index) const;
  /// Sends copies on from the end of its channel, which it reaches `elapsed` after `since`.
  void pass_on(const Mail& event, Time since, Time elapsed);
  void take_link(const Mail& event, Time since, Time elapsed);
  /// The last stretch, which takes `latency` and each target's own delay.
  void hand_out(Mail event, std::span<const Recipient> recipients, Time now, Time latency);

  const Flights& flights_;
  const FabricMap& map_;
  const Wiring& wiring_;
  const WallClock& clock_;
  Stage& stage_;
  Exchange& exchange_;
  Journal& journal_;
  /// By router.
  std::vector<Address> addresses_;
};

}  // namespace oscillon::realtime
