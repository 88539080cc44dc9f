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

/// Carries events from a rank's nodes to their targets, through an actor for each router above its tiles.
///
/// A router above the tiles of several ranks has an actor on each, whose table holds that rank's targets. So
/// an event crosses to a rank once, and enters at the lowest router above both its source and that rank.
/// Whether a link loses an event depends on those two alone, so that a router's actors agree.
class Fabric {
 public:
  Fabric(const Model& model, const FabricSpec& spec, const Wiring& wiring, Rank rank, const WallClock& clock,
         Stage& stage, Exchange& exchange, Journal& journal);

  /// After the nodes have been spawned.
  void spawn_routers();

  [[nodiscard]] std::uint64_t targets_of(std::uint32_t list) const;
  /// Sends an event, as its source has filled it in, to all its targets.
  void send(Mail event);
  /// Takes an event from another rank.
  void enter(const Mail& event);

 private:
  class RouterRole;

  /// Level 0 joins the tiles to their routers.
  struct Level {
    LinkSpec link;
    /// The tiles below one link of this level, and below one router.
    std::uint64_t link_span;
    std::uint64_t router_span;
    /// The time from a tile up to a router.
    Time climb;
    Address first_router;
  };

  [[nodiscard]] Address router_above(std::uint64_t tile, std::size_t level) const;
  [[nodiscard]] std::size_t entry_level(TileId source, Rank rank) const;
  /// Whether the link of this level above the tile passes the event. If not, counts its targets as lost.
  bool passes(const Mail& event, std::size_t level, std::uint64_t tile);
  /// Sends the event from below a link of this level to the router above it.
  void climb(const Mail& event, std::size_t level, std::uint64_t tile, Time now);
  /// The last stretch, which takes `latency` and each target's own delay.
  void hand_out(Mail event, std::span<const Recipient> recipients, Time now, Time latency);

  const Flights& flights_;
  const Wiring& wiring_;
  Rank rank_;
  const WallClock& clock_;
  Stage& stage_;
  Exchange& exchange_;
  Journal& journal_;
  std::vector<Level> levels_;
};

}  // namespace oscillon::realtime
