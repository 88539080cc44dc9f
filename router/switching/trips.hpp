#pragma once

#include <array>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "router/switching/floods.hpp"
#include "router/switching/signpost.hpp"

namespace oscillon::switching {

/// A tile that an event has to reach, or a flood's run of them, at the place of the last.
struct Stop {
  Destination to;
  RoutePlace place;
};

/// What a packet carries: an event, and a run of its stops.
struct Leg {
  std::uint32_t trip;
  std::uint32_t first_stop;
  /// Of its first and last stop. If one sign reaches from one to the other, the stops need not be read.
  RoutePlace first_place;
  RoutePlace last_place;
};

/// The events that are in the routers. Each has its stops side by side, in route order: round the ring of
/// places, from where it set out. So the stops beyond a link mostly form one run, and a fork only cuts a leg.
class Trips {
 public:
  /// The map must outlive it.
  explicit Trips(const FabricMap& map) : map_(map) {
    spare_.fill(kNone);
    if (map.spec().multicast == Multicast::kFlood) floods_.emplace(map);
  }

  /// Null unless the fabric floods.
  [[nodiscard]] Floods* floods() { return floods_ ? &*floods_ : nullptr; }

  // References to other events and stops do not outlast these, or split_flood().

  /// Leaves out the destination on tile `from`, if there is one and it is not wanted. Another must be left.
  Leg begin(const FabricEvent& event, std::span<const Destination> destinations, TileId from, bool wants_own);
  /// Keeps the order of the destinations, for a leg that will only be cut with cut_first().
  Leg begin_as_listed(const FabricEvent& event, std::span<const Destination> destinations);

  /// Cuts off the stops that take the same exit as the first, whose sign does not reach to the last. Returns
  /// whether any are left.
  bool cut(Leg& rest, Leg& branch, const Signpost& post, const Sign& sign) {
    if (sign.has_twin || sign.covers(rest.last_place)) [[unlikely]]
      return gather(rest, branch, post, sign);
    std::uint32_t end = rest.first_stop + 1;
    while (sign.covers(stops_[end].place)) ++end;
    cut_at(end, rest, branch);
    return true;
  }
  /// In place of cut(), since a run may have to be parted. Each branch is a trip of its own. They last until
  /// the next call.
  [[gnu::noinline]] std::span<const std::pair<Exit, Leg>> split_flood(const Leg& leg, const Signpost& post);
  /// Cuts off the first of several stops.
  void cut_first(Leg& rest, Leg& branch) const { cut_at(rest.first_stop + 1, rest, branch); }

  /// Calls visit(stop) for each, which is then done with. A trip is over when all its stops are.
  void finish(const Leg& leg, const auto& visit) {
    Trip& trip = trips_[leg.trip];
    const Stop* stop = &stops_[leg.first_stop];
    do {
      visit(*stop);
      --trip.stops_left;
    } while (stop++->place != leg.last_place);
    // Without a branch, which would be guessed wrong.
    std::uint32_t& spare = spare_[trip.size_class];
    trip.next_spare = spare;
    spare ^= (spare ^ leg.trip) & -static_cast<std::uint32_t>(trip.stops_left == 0);
  }

  [[nodiscard]] const FabricEvent& event_of(Leg leg) const { return trips_[leg.trip].event; }
  [[nodiscard]] std::span<const Stop> stops_of(Leg leg) const {
    const Stop* first = &stops_[leg.first_stop];
    const Stop* last = first;
    while (last->place != leg.last_place) ++last;
    return {first, last + 1};
  }

  /// A leg with one stop will not fork, so for that it fetches what is in the cache anyway.
  void prefetch_for_fork(const Leg& leg) const {
    __builtin_prefetch(stops_.data() + (leg.first_place == leg.last_place ? 0 : leg.first_stop));
  }
  void prefetch_for_finish(const Leg& leg) const {
    __builtin_prefetch(trips_.data() + leg.trip);
    __builtin_prefetch(stops_.data() + leg.first_stop);
  }

 private:
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  /// It keeps its room for stops when it is over, for the next of about its size.
  struct Trip {
    FabricEvent event;
    std::uint32_t first_stop;
    std::uint32_t stops_left;
    std::uint32_t size_class;
    std::uint32_t next_spare;
  };

  void cut_at(std::uint32_t end, Leg& rest, Leg& branch) const {
    branch = {rest.trip, rest.first_stop, rest.first_place, stops_[end - 1].place};
    rest.first_stop = end;
    rest.first_place = stops_[end].place;
  }
  [[gnu::noinline]] bool gather(Leg& rest, Leg& branch, const Signpost& post, const Sign& sign);
  std::uint32_t make(const FabricEvent& event, std::size_t stops);
  [[gnu::noinline]] void make_spare(std::uint32_t size_class);
  [[nodiscard]] Leg whole(std::uint32_t trip) const;

  const FabricMap& map_;
  std::vector<Trip> trips_;
  std::vector<Stop> stops_;
  /// By size class, the first of a chain.
  std::array<std::uint32_t, 128> spare_{};
  std::vector<Stop> others_;
  std::optional<Floods> floods_;
  std::vector<std::pair<const Exit*, Stop>> pieces_;
  std::vector<std::pair<Exit, Leg>> branches_;
};

}  // namespace oscillon::switching
