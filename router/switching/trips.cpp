#include "router/switching/trips.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "model/reporting/error.hpp"

namespace oscillon::switching {
namespace {

constexpr std::size_t kMostToRank = 16;

/// There are four to each doubling.
std::uint32_t size_class_of(std::size_t stops) {
  const auto shift = static_cast<std::uint32_t>(std::bit_width((stops - 1) >> 3));
  return 4 * shift + static_cast<std::uint32_t>((stops - 1) >> shift);
}

std::size_t room_in(std::uint32_t size_class) {
  const std::uint32_t shift = std::max(size_class / 4, 1U) - 1;
  return std::size_t{size_class - 4 * shift + 1} << shift;
}

// Both put stops in route order, so that `home` would be the last.

void sort_stops(const FabricMap& map, std::span<const Destination> destinations, RoutePlace home,
                std::span<Stop> stops) {
  for (std::size_t index = 0; index < stops.size(); ++index)
    stops[index] = {destinations[index], map.place_of(destinations[index].tile)};
  if (!std::ranges::is_sorted(stops, {}, &Stop::place)) std::ranges::sort(stops, {}, &Stop::place);
  std::ranges::rotate(stops, std::ranges::upper_bound(stops, home, {}, &Stop::place));
}

/// Each goes behind as many as come before it. Vector instructions count those without a branch.
void rank_stops(const FabricMap& map, std::span<const Destination> destinations, RoutePlace home,
                std::span<Stop> stops) {
  constexpr RoutePlace kHalf = 1U << 31;
  std::array<std::int32_t, kMostToRank> ways{};
  ways.fill(std::numeric_limits<std::int32_t>::max());
  const RoutePlace start = home + 1 + kHalf;
  for (std::size_t index = 0; index < stops.size(); ++index)
    ways[index] = static_cast<std::int32_t>(map.place_of(destinations[index].tile) - start);
  for (std::size_t index = 0; index < stops.size(); ++index) {
    std::uint32_t before = 0;
#pragma GCC unroll 4
    for (const std::int32_t way : ways) before += way < ways[index] ? 1 : 0;
    stops[before] = {destinations[index], static_cast<RoutePlace>(ways[index]) + start};
  }
}

}  // namespace

void Trips::make_spare(std::uint32_t size_class) {
  if (stops_.size() + room_in(size_class) > kNone)
    throw UserError("the fabric's packets are bound for more than 2^32 tiles in all; use smaller buffers");
  spare_[size_class] = static_cast<std::uint32_t>(trips_.size());
  trips_.push_back({{}, static_cast<std::uint32_t>(stops_.size()), 0, size_class, kNone});
  stops_.resize(stops_.size() + room_in(size_class));
}

inline std::uint32_t Trips::make(const FabricEvent& event, std::size_t stops) {
  const std::uint32_t size_class = size_class_of(stops);
  if (spare_[size_class] == kNone) make_spare(size_class);
  const std::uint32_t id = spare_[size_class];
  Trip& trip = trips_[id];
  spare_[size_class] = trip.next_spare;
  trip.event = event;
  trip.stops_left = static_cast<std::uint32_t>(stops);
  return id;
}

inline Leg Trips::whole(std::uint32_t trip) const {
  const std::uint32_t first = trips_[trip].first_stop;
  const RoutePlace first_place = floods_ ? floods_->first_place(stops_[first].to) : stops_[first].place;
  return {trip, first, first_place, stops_[first + trips_[trip].stops_left - 1].place};
}

Leg Trips::begin_as_listed(const FabricEvent& event, std::span<const Destination> destinations) {
  const std::uint32_t trip = make(event, destinations.size());
  Stop* stop = &stops_[trips_[trip].first_stop];
  for (const Destination& to : destinations) *stop++ = {to, map_.place_of(to.tile)};
  return whole(trip);
}

Leg Trips::begin(const FabricEvent& event, std::span<const Destination> destinations, TileId from,
                 bool wants_own) {
  if (destinations.size() == 1) return begin_as_listed(event, destinations);
  const std::uint32_t trip = make(event, destinations.size());
  const std::span<Stop> stops(&stops_[trips_[trip].first_stop], destinations.size());
  (stops.size() <= kMostToRank ? rank_stops : sort_stops)(map_, destinations, map_.place_of(from), stops);
  // It would be the last.
  trips_[trip].stops_left -=
      static_cast<std::uint32_t>(!wants_own) & static_cast<std::uint32_t>(stops.back().to.tile == from);
  return whole(trip);
}

std::span<const std::pair<Exit, Leg>> Trips::split_flood(const Leg& leg, const Signpost& post) {
  const FabricEvent event = event_of(leg);
  pieces_.clear();
  finish(leg, [&](Stop rest) {
    for (;;) {
      const RoutePlace first = floods_->first_place(rest.to);
      const Sign& sign = post.sign_for(first);
      if (sign.reaches(first, rest.place)) return pieces_.push_back({&sign.exit, rest});
      const Destination front = floods_->cut_off(rest.to, sign.last);
      pieces_.push_back({&sign.exit, {front, map_.place_of(front.tile)}});
    }
  });
  const auto channel_of_piece = [](const auto& piece) { return piece.first->channel; };
  std::ranges::stable_sort(pieces_, {}, channel_of_piece);
  branches_.clear();
  for (auto first = pieces_.begin(); first != pieces_.end();) {
    const auto end =
        std::ranges::upper_bound(first, pieces_.end(), channel_of_piece(*first), {}, channel_of_piece);
    const std::uint32_t trip = make(event, end - first);
    std::transform(first, end, &stops_[trips_[trip].first_stop],
                   [](const auto& piece) { return piece.second; });
    branches_.emplace_back(*first->first, whole(trip));
    first = end;
  }
  return branches_;
}

/// For stops of one exit that do not lie side by side. Both parts keep their order.
bool Trips::gather(Leg& rest, Leg& branch, const Signpost& post, const Sign& sign) {
  branch = rest;
  if (sign.is_alone) return false;
  others_.clear();
  std::uint32_t end = rest.first_stop;
  for (const Stop stop : stops_of(rest)) {
    if (post.sign_for(stop.place).exit.channel == sign.exit.channel) {
      stops_[end++] = stop;
    } else {
      others_.push_back(stop);
    }
  }
  if (others_.empty()) return false;
  std::ranges::copy(others_, &stops_[end]);
  rest.last_place = others_.back().place;
  cut_at(end, rest, branch);
  return true;
}

}  // namespace oscillon::switching
