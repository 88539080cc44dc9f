#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "model/containers/calendar.hpp"
#include "model/containers/mailbag.hpp"
#include "model/containers/paged.hpp"
#include "model/containers/pool.hpp"
#include "router/figures/tally.hpp"
#include "router/flights.hpp"
#include "router/switching/parcel.hpp"

namespace oscillon {

/// One worker's routers of a rate-limited fabric; docs/fabrics.md has the model.
///
/// A packet that arrives joins the line of each link that it needs, and keeps its place in the buffer until
/// its last copy has left. Within a picosecond, credits come first, then the links serve their lines, and
/// then packets arrive by source and emission.
class Switching {
 public:
  /// Worker w has tiles [bounds[w], bounds[w + 1]) and their routers. The router must outlive it.
  Switching(const Flights& flights, std::vector<TileId> bounds, std::uint32_t worker);

  /// Takes an event from one of its tiles. It must be run before time goes on by more than horizon().
  void send(const FabricEvent& event, TileId from, std::span<const Destination> destinations);
  /// Does all that falls before `until`, and appends the packets to the log if there is one.
  void run(Time until, std::vector<PacketRecord>* log);
  /// Nothing is done before this, unless more is sent or taken in.
  [[nodiscard]] Time next_time() const { return agenda_.next_time(); }
  /// The least time from what it does to a delivery.
  [[nodiscard]] Time horizon() const { return horizon_; }

  /// To its own tiles, and for other workers. Both are to be taken away.
  Pile<Delivery>& deliveries() { return deliveries_; }
  std::span<Mailbag> outboxes() { return mail_; }
  void take_in(std::string_view mail);

  [[nodiscard]] SparseTally tally() const;
  /// Those that it sends on or has a buffer of, and the others on their pages.
  [[nodiscard]] std::size_t links_held() const { return links_.held(); }
  /// Both count targets.
  [[nodiscard]] std::uint64_t events_dropped() const { return events_dropped_; }
  [[nodiscard]] std::uint64_t events_in_flight() const;

  /// It has been run up to `now`.
  [[nodiscard]] std::map<TileId, RouterState> save(Time now) const;
  void restore(Time now, const RouterState& state);

 private:
  using Id = std::uint32_t;
  static constexpr Id kNone = std::numeric_limits<Id>::max();

  /// One of a packet's destinations, which form a chain in rising order.
  struct Stop {
    Destination to;
    Id next;
  };
  struct Packet {
    FabricEvent event;
    Time arrival;
    Channel channel;
    /// Until it arrives, its first stop.
    Id next;
    std::uint32_t copies_waiting;
  };
  /// The stops of a packet that lie beyond one channel.
  struct Branch {
    Channel channel;
    Id first_stop;
    Id last_stop;
  };
  struct WaitingCopy {
    Id packet;
    Id first_stop;
    Id next;
  };
  struct ReturningCredit {
    Time arrival;
    Id next;
  };
  struct Lane {
    Id first_copy = kNone;
    Id last_copy = kNone;
    /// A credit changes nothing while the sender has others, so it waits here, and needs no task unless those
    /// run out. The chain is empty whenever `credits` is 0.
    Id first_returning = kNone;
    Id last_returning = kNone;
    std::uint32_t credits = 0;
    /// In the buffer at its far end.
    std::uint32_t held = 0;
  };
  struct LinkState {
    Time free_at = 0;
    Time sending_time;
    Time latency;
    std::array<Lane, 2> lanes;
    std::uint32_t buffer;
    bool uses_credits;
    bool is_lossy;
    bool has_turn = false;
    LinkTally tally = {};
  };

  struct Task {
    /// Then come the packets, by source and emission.
    enum Order : std::uint64_t { kCredit, kTurn, kFirstPacket };

    Time time;
    std::uint64_t order;
    /// Tells apart the copies that a source makes.
    TileId tile;
    /// A channel, a link or a packet.
    Id subject;

    bool operator<(const Task& other) const {
      // Without a branch: a lower tile counts as a little earlier.
      return place() < other.place() + (tile < other.tile ? 1 : 0);
    }
    [[nodiscard]] __uint128_t place() const { return static_cast<__uint128_t>(time) << 64 | order; }
  };

  [[nodiscard]] bool is_own(TileId tile) const { return tile - first_tile_ < own_tiles_; }

  [[nodiscard]] LinkState state_at_rest(LinkId link) const;
  Id chain_of(std::span<const Destination> destinations);
  void append_chain(Id stop, std::vector<Destination>& destinations) const;
  Id make_packet(const FabricEvent& event, Time arrival, Channel channel, Id first_stop);
  void expect(Id packet);

  void arrive(Id packet);
  void split(const Packet& packet);
  void join_line(Id packet, Lane& buffer, Lane& line, Id first_stop);
  void release(Id packet, LinkState& link, Time now);
  void return_credit(Channel channel, Lane& line, Time now, Time arrival);
  bool collect_credit(Lane& line, Time now);
  void spend_credit(Channel channel, Lane& line, Time now);
  void take_credit(Channel channel, Time now);
  void ask_for_turn(LinkId link, LinkState& state, Time now);
  void serve(LinkId link, Time now);
  void transmit(const FabricEvent& event, Channel channel, LinkState& state, Id first_stop, Time now);
  void deliver(const FabricEvent& event, Channel channel, Id first_stop, Time arrival);
  void discard(LinkState& link, Id first_stop);
  void post(TileId tile, PacketHead head, Id first_stop);
  [[nodiscard]] std::vector<Parcel> parcels() const;

  const Flights& flights_;
  const FabricMap& map_;
  std::vector<TileId> bounds_;
  TileId first_tile_;
  TileId own_tiles_;
  Time horizon_;

  Paged<LinkState> links_;
  Calendar<Task> agenda_;
  Pool<Stop> stops_;
  Pool<Packet> packets_;
  Pool<WaitingCopy> copies_;
  Pool<ReturningCredit> returning_;

  Pile<Delivery> deliveries_;
  std::vector<Mailbag> mail_;
  ArrivalTally arrivals_;
  std::uint64_t events_dropped_ = 0;
  std::vector<PacketRecord>* log_ = nullptr;
  std::vector<Destination> addressees_;
  std::vector<Branch> branches_;
};

}  // namespace oscillon
