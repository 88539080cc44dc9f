#pragma once

#include <deque>
#include <list>
#include <map>
#include <set>
#include <vector>

#include "router/figures/tally.hpp"
#include "router/flights.hpp"
#include "router/switching/parcel.hpp"

namespace oscillon {

/// The routers of a rate-limited fabric, written plainly: the oracle for Switching.
class ReferenceRouters {
 public:
  explicit ReferenceRouters(const Flights& flights);

  void send(const FabricEvent& event, TileId from, std::span<const Destination> destinations);
  [[nodiscard]] Time next_time() const;
  /// Does all that falls at next_time().
  void run_instant(std::vector<Delivery>& deliveries, std::vector<PacketRecord>& log);

  [[nodiscard]] FabricTally tally(Time now) const;
  [[nodiscard]] std::uint64_t events_dropped() const { return events_dropped_; }
  [[nodiscard]] std::uint64_t events_in_flight() const;
  [[nodiscard]] std::map<TileId, RouterState> save(Time now) const;
  void restore(Time now, const RouterState& state);

 private:
  /// Packets in a buffer, each with the destinations that it has yet to be sent on to.
  using Buffer = std::list<Parcel>;
  struct Copy {
    Buffer::iterator packet;
    Channel channel;
    std::vector<Destination> destinations;
  };

  [[nodiscard]] std::vector<Parcel> parcels() const;
  [[nodiscard]] Channel adaptive_choice(const Parcel& packet) const;
  [[nodiscard]] std::uint64_t stall_until(LinkId link, Time time) const;
  std::set<LinkId> admit(const Parcel& packet);
  void arrive(Parcel packet);
  void serve(LinkId link);
  void transmit(const FabricEvent& event, Channel channel, const std::vector<Destination>& destinations);
  void discard(LinkId link, const std::vector<Destination>& destinations);
  [[nodiscard]] bool uses_credits(Channel channel) const;

  const Flights& flights_;
  const FabricMap& map_;
  Time now_ = 0;
  /// Packets on links, and credits, in the order in which they arrive.
  std::multiset<Parcel> packets_under_way_;
  std::multiset<std::pair<Time, Channel>> credits_under_way_;
  /// When to see whether a link can send.
  std::set<std::pair<Time, LinkId>> turns_;
  // By channel.
  std::vector<Buffer> buffers_;
  std::vector<std::uint32_t> credits_spent_;
  // By link.
  std::vector<std::deque<Copy>> lines_;
  std::vector<Time> free_at_;
  /// When a line last began.
  std::vector<Time> line_since_;

  FabricTally tally_;
  std::uint64_t events_dropped_ = 0;
  std::vector<Delivery> deliveries_;
  std::vector<PacketRecord> log_;
};

}  // namespace oscillon
