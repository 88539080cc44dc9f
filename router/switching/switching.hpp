#pragma once

#include <array>
#include <deque>
#include <span>
#include <string_view>
#include <tuple>
#include <vector>

#include "model/containers/mailbag.hpp"
#include "model/containers/paged.hpp"
#include "model/containers/pool.hpp"
#include "router/figures/tally.hpp"
#include "router/flights.hpp"
#include "router/switching/agenda.hpp"
#include "router/switching/links.hpp"
#include "router/switching/parcel.hpp"
#include "router/switching/trips.hpp"

namespace oscillon::switching {

/// One worker's routers of a rate-limited fabric; docs/fabrics.md has the model.
///
/// A packet that arrives joins the line of each link that it needs, and keeps its place in the buffer until
/// its last copy has left. Within a picosecond, credits come first, then the links serve their lines, and
/// then packets arrive by source, emission and channel.
///
/// Time goes by in windows too short for a packet or credit to cross a link, so each station is run through
/// a window by itself. Since lines are first in, first out, a copy's start is mostly known as it arrives.
/// Only one that lacks a credit, or would start too far ahead, really joins a line. Adaptive routing reads
/// the lines and credits as they are, so there nothing is planned ahead.
class Switching {
 public:
  /// Worker w has tiles [bounds[w], bounds[w + 1]) and their routers. The flights must outlive it.
  Switching(const Flights& flights, std::vector<TileId> bounds, std::uint32_t worker);

  /// Takes an event from one of its tiles. It must be run before time goes on by more than horizon().
  void send(const FabricEvent& event, TileId from, std::span<const Destination> destinations);
  /// Does all that falls before `until`, and appends the packets to the log if there is one. It is quickest
  /// if that is a multiple of the greatest power of two within the horizon.
  void run(Time until, std::vector<PacketRecord>* log);
  /// Nothing is done before this, unless more is sent or taken in.
  [[nodiscard]] Time next_time() const { return agenda_.next_time(); }
  /// The least time from what it does to a delivery.
  [[nodiscard]] Time horizon() const { return horizon_; }

  /// A promise that it will be run up to this time before it is tallied or saved, or the log changes. It can
  /// then work ahead, and fewer copies join a line.
  void look_next_at(Time time) { next_look_ = time; }

  /// To its own tiles, and for other workers. Both are to be taken away.
  Pile<Delivery>& deliveries() { return deliveries_; }
  std::span<Mailbag> outboxes() { return mail_; }
  void take_in(std::string_view mail);

  /// It has been run up to `now`.
  [[nodiscard]] SparseTally tally(Time now) const;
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
  static constexpr Id kNone = Line::kNone;
  using Ticket = Agenda::Ticket;

  /// A copy of a packet in the line for a link.
  struct Copy {
    Leg leg;
    Id stay;
    Id next;
  };
  /// The time that a packet spends in a buffer. It is kept only while a copy is in line.
  struct Stay {
    Time arrival;
    /// The latest start among its copies so far.
    Time leaves;
    Channel channel;
    union {
      std::uint32_t copies_in_line;
      Id next;
    };
  };
  /// A packet that has begun its last link.
  struct Landing {
    Time arrival;
    Leg leg;
  };

  [[nodiscard]] bool is_own(TileId tile) const { return tile - first_tile_ < own_tiles_; }
  [[nodiscard]] bool has_own_buffer(LinkId link) const {
    return !map_.ends_at_tile(link) && is_own(map_.home_of_buffer(channel_of(link, 0)));
  }
  Exit exit_for(Channel channel) {
    LinkState& link = links_[link_of(channel)];
    return {&link, &link.lanes[lane_of(channel)], channel};
  }
  /// `sign` is that of its first stop.
  [[nodiscard]] bool goes_whole(const Leg& leg, const Sign& sign) const {
    return copies_at_source_ ? leg.first_place == leg.last_place
                             : sign.reaches(leg.first_place, leg.last_place);
  }
  /// After the window, it may say no in error.
  [[nodiscard]] bool has_credit(const Exit& exit, Time time) const {
    if (exit.lane->slots.credits() == 0)
      exit.lane->slots.collect_credits(std::min(time, agenda_.window_end() - 1) - exit.link->latency);
    return exit.lane->slots.credits() > 0;
  }
  /// Copies are given only starts before this.
  [[nodiscard]] Time plan_end(const LinkState& link) const { return plan_ends_[link.ends_at_tile ? 1 : 0]; }
  /// Calls visit(exit, leg) for each channel that a packet needs. `sign` is that of its first stop, and does
  /// not reach to its last.
  void for_each_copy(const Signpost& post, Leg rest, const Sign* sign, const auto& visit) {
    if (trips_.floods() != nullptr) [[unlikely]] {
      for (const auto& [exit, branch] : trips_.split_flood(rest, post)) visit(exit, branch);
      return;
    }
    do {
      Leg branch;
      if (copies_at_source_) {
        if (goes_whole(rest, *sign)) break;
        trips_.cut_first(rest, branch);
      } else if (!trips_.cut(rest, branch, post, *sign)) {
        break;
      }
      visit(sign->exit, branch);
      sign = &post.sign_for(rest.first_place);
    } while (!goes_whole(rest, *sign));
    visit(sign->exit, rest);
  }
  /// Orders packets that arrive together.
  [[nodiscard]] std::tuple<NodeId, std::uint32_t, Channel, TileId> rank_of(Leg leg, Channel channel) const;

  // switching_edges.cpp
  Leg begin_trip(const FabricEvent& event, std::span<const Destination> destinations, TileId from,
                 bool wants_own);
  void expect(const PacketHead& head, std::span<const Destination> destinations);
  void expect_credit(Channel channel, Time arrival);
  void land_packets();
  /// Returns its targets.
  std::uint64_t discard(LinkId link, Leg leg);
  void post_packet(Channel channel, Leg leg, Time arrival);
  void post(TileId tile, PacketHead head, std::span<const Stop> stops);

  // switching.cpp
  void run_window(std::span<Ticket> tickets);
  Ticket* break_tie(Ticket* first, const Ticket* end) const;
  void take_late_turns(Ticket before);
  void arrive(const Agenda::Task& packet, Time now);
  void turn_away(const Agenda::Task& packet, Time now);
  Time fork(Lane& buffer, const Leg& leg, const Sign* sign, Time now);
  Time forward(Lane& buffer, const Exit& exit, const Leg& leg, Time now);
  Time forward_with_care(Lane& buffer, const Exit& exit, const Leg& leg, Time now);
  void transmit(const Exit& exit, const Leg& leg, Time start);
  void transmit_with_care(const Exit& exit, const Leg& leg, Time start);
  void release(Channel channel, Lane& lane, Time time);
  void make_room(Channel channel);
  void announce_credit(Channel channel, Time freed);
  void restore_to_lines(const Parcel& parcel, Leg leg, Time now);

  // switching_choices.cpp
  Time choose_ways(const Agenda::Task& packet, const Sign& sign, Time now);
  Exit least_loaded(const Agenda::Task& packet, Exit fixed, Time now);
  std::uint64_t load_of(LinkState& link, Time now);

  // switching_lines.cpp
  void join_line(const Exit& exit, Leg leg, Time now);
  void close_stay(Channel channel, Time arrival, Time leaves);
  void ask_for_turn(LinkId link, Time time);
  void ask_for_turn(const Exit& exit, Time now);
  void take_turn(LinkId link, Time now);
  unsigned lane_to_serve(LinkId link, Time start);
  void send_first_in_line(const Exit& exit, Time start);

  // switching_state.cpp
  [[nodiscard]] LinkState state_at_rest(LinkId link) const;
  void put_up_signposts();
  [[nodiscard]] std::vector<Parcel> parcels() const;

  const Flights& flights_;
  const FabricMap& map_;
  std::vector<TileId> bounds_;
  TileId first_tile_;
  TileId own_tiles_;
  bool copies_at_source_;
  bool is_adaptive_;
  /// Whether a packet may adapt, or need two lanes of one link.
  bool has_choices_;
  Time horizon_;
  Time most_ahead_;
  Time next_look_ = 0;
  /// The second is for last links, whose deliveries must not lie further ahead than the horizon allows.
  std::array<Time, 2> plan_ends_{};

  Paged<LinkState> links_;
  std::deque<Signpost> signposts_;
  Trips trips_;
  Pool<Copy> copies_;
  Pool<Stay> stays_;
  /// That of the packet which is arriving, once a copy of it has joined a line.
  Id open_stay_ = kNone;
  Agenda agenda_;
  /// A heap of the turns that were asked for within the open window.
  std::vector<Ticket> late_turns_;
  Pile<Landing> landings_;

  Pile<Delivery> deliveries_;
  std::vector<Mailbag> mail_;
  ArrivalTally arrivals_;
  /// By link.
  Paged<LinkTally> drops_;
  std::uint64_t events_dropped_ = 0;
  std::vector<PacketRecord>* log_ = nullptr;
  std::vector<Destination> addressees_;
  std::vector<std::pair<Exit, Leg>> branches_;
};

}  // namespace oscillon::switching

namespace oscillon {
using switching::Switching;
}  // namespace oscillon
