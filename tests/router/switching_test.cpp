// The quick ways through a fabric against the plain ones.

#include "router/switching/switching.hpp"

#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <deque>
#include <optional>
#include <set>

#include "actors/reference/reference_routers.hpp"
#include "router/switching/route_walker.hpp"
#include "router/topology/tiers.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

using testing::Draws;

struct Emission {
  FabricEvent event;
  TileId from;
  std::vector<Destination> destinations;
};

/// All that can be seen of routers at one time.
struct Sight {
  std::vector<PacketRecord> log;
  std::vector<std::tuple<Time, FabricEvent, Destination>> deliveries;
  FabricTally tally;
  std::map<TileId, RouterState> states;
  std::uint64_t events_dropped = 0;
  std::uint64_t events_in_flight = 0;
};

/// Round times make ties, and far apart ones strain the agenda.
FabricSpec draw_fabric(Draws& draws, TileId living) {
  using enum Multicast;
  FabricSpec spec;
  spec.multicast = draws.one_of({kTable, kTable, kTable, kSource, kFlood});
  spec.arity = draws.one_of({2U, 3U, 4U, 11U});
  spec.width = draws.below(8);
  spec.drops_when_full = draws.below(4) == 0;
  spec.routes_local = draws.below(4) == 0;
  const auto draw_level = [&](bool needs_rate) {
    return LevelSpec{.latency = draws.one_of<Time>({1, 100, 1000, 1000, 1024, 4321, 5000, 5000, 30'000}),
                     .loss = draws.one_of({0.0, 0.0, 0.0, 0.05}),
                     .rate_mhz = draws.one_of({needs_rate ? 1e3 : 0.0, 100.0, 1e3, 6e3, 1e4, 1e4, 1e6}),
                     .buffer = draws.one_of({1U, 2U, 5U, 16U, 40U, 1000U})};
  };
  spec.link = draw_level(true).over(spec.link);
  if (draws.below(2) == 0) spec.levels = {draw_level(true), draw_level(false), draw_level(false)};
  testing::draw_shape(spec, draws, living);
  if (draws.below(2) == 0) testing::draw_faults(spec, draws, living);
  testing::draw_extras(spec, draws, living, [&] { return draw_level(true); });
  return spec;
}

Flights draw_flights(Draws& draws, TileId most_living) {
  const TileId living = 2 + draws.below(most_living - 1);
  const FabricSpec spec = draw_fabric(draws, living);
  return {spec, tiles_for_living(spec, living), {}, 1};
}

std::vector<Emission> draw_traffic(Draws& draws, const FabricMap& map) {
  const TileId tiles = map.tiles();
  const auto draw_tile = [&] {
    TileId tile = draws.below(tiles);
    while (map.is_dead(tile)) tile = draws.below(tiles);
    return tile;
  };
  const auto grain = draws.one_of<Time>({1, 1, 100, 1000});
  const auto longest_gap = draws.one_of<Time>({3, 30, 300, 3000, 1'000'000});
  const auto most_fanout = draws.one_of<TileId>({1, 3, 8, tiles});
  std::vector<Emission> traffic(250);
  Time time = 0;
  std::uint32_t emission = 0;
  for (auto& [event, from, destinations] : traffic) {
    time += draws.below(longest_gap);
    from = draw_tile();
    event = {draws.below(4) * tiles + from, emission++, time / grain * grain, 1, 0};
    std::set<TileId> chosen;
    for (std::uint32_t left = draws.below(2 * most_fanout + 1); left > 0; --left) chosen.insert(draw_tile());
    for (const TileId tile : chosen) destinations.push_back({tile, draws.below(9), 1 + draws.below(3)});
  }
  return traffic;
}

/// The routers of some workers, who swap mail as often as they must.
class Workers {
 public:
  Workers(const Flights& flights, Draws& draws, Time now, const std::map<TileId, RouterState>& states)
      : now_(now) {
    std::set<TileId> cuts{0, flights.map().tiles()};
    for (std::uint32_t left = draws.one_of({0U, 0U, 1U, 4U}); left > 0; --left)
      cuts.insert(draws.below(flights.map().tiles()));
    bounds_.assign(cuts.begin(), cuts.end());
    for (std::uint32_t worker = 0; worker + 1 < bounds_.size(); ++worker)
      routers_.emplace_back(flights, bounds_, worker);
    for (const auto& [tile, state] : states) owner_of(tile).restore(now, state);
    if (routers_.size() > 1)
      lookahead_ = std::ranges::min(flights.map().settings(), {}, &LinkSpec::latency).latency;
  }

  void run(std::span<const Emission> traffic, Time until, Draws& draws, Sight& sight, bool logs) {
    for (Switching& routers : routers_) routers.look_next_at(draws.below(4) == 0 ? now_ : until);
    while (now_ < until) {
      Time first = traffic.empty() ? until : traffic.front().event.time;
      for (const Switching& routers : routers_) first = std::min(first, routers.next_time());
      RC_ASSERT(first >= now_);
      const auto horizon = static_cast<std::uint64_t>(routers_[0].horizon());
      const Time stop = 1 + (draws.below(2) == 0 ? first | static_cast<Time>(std::bit_floor(horizon) - 1)
                                                 : first + draws.below(horizon));
      now_ = std::min({until, stop, first + lookahead_});
      for (; !traffic.empty() && traffic.front().event.time < now_; traffic = traffic.subspan(1))
        owner_of(traffic.front().from)
            .send(traffic.front().event, traffic.front().from, traffic.front().destinations);
      for (Switching& routers : routers_) routers.run(now_, logs ? &sight.log : nullptr);
      swap_mail();
    }
    look(sight);
  }

 private:
  Switching& owner_of(TileId tile) {
    return routers_[std::ranges::upper_bound(bounds_, tile) - bounds_.begin() - 1];
  }

  void swap_mail() {
    for (Switching& sender : routers_) {
      for (std::size_t worker = 0; worker < routers_.size(); ++worker) {
        routers_[worker].take_in(sender.outboxes()[worker].mail());
        sender.outboxes()[worker].clear();
      }
    }
  }

  void look(Sight& sight) {
    for (Switching& routers : routers_) {
      for (const auto& [arrival, event, to] : routers.deliveries())
        sight.deliveries.emplace_back(arrival, event, to);
      routers.deliveries().clear();
      sight.tally += to_dense(routers.tally(now_));
      sight.states.merge(routers.save(now_));
      sight.events_dropped += routers.events_dropped();
      sight.events_in_flight += routers.events_in_flight();
    }
  }

  std::vector<TileId> bounds_;
  std::deque<Switching> routers_;
  Time now_;
  Time lookahead_ = kEndOfTime;
};

Sight run_reference(ReferenceRouters& routers, std::span<const Emission> traffic, Time until) {
  for (const auto& [event, from, destinations] : traffic) routers.send(event, from, destinations);
  Sight sight;
  while (routers.next_time() < until) {
    std::vector<Delivery> deliveries;
    std::vector<PacketRecord> log;
    routers.run_instant(deliveries, log);
    sight.log.insert(sight.log.end(), log.begin(), log.end());
    for (const auto& [arrival, event, to] : deliveries) {
      if (to.targets > 0) sight.deliveries.emplace_back(arrival, event, to);
    }
  }
  sight.tally = routers.tally(until);
  sight.states = routers.save(until);
  sight.events_dropped = routers.events_dropped();
  sight.events_in_flight = routers.events_in_flight();
  return sight;
}

template <class T>
std::vector<T> in_order(std::vector<T> items) {
  std::ranges::sort(items);
  return items;
}

}  // namespace

TEST_CASE("the routers equal the reference's, on any workers and across resumes") {
  rc::prop("in any fabric", [] {
    Draws draws;
    const Flights flights = draw_flights(draws, 40);
    const std::vector<Emission> traffic = draw_traffic(draws, flights.map());
    std::optional<ReferenceRouters> reference(flights);
    Workers workers(flights, draws, 0, {});
    std::span<const Emission> left = traffic;
    for (const int quarter : {1, 2, 3, 4, 6}) {
      const Time until = (traffic.back().event.time / 4 + 1000) * quarter;
      const auto due = left.first(
          std::ranges::count_if(left, [&](const Emission& next) { return next.event.time < until; }));
      left = left.subspan(due.size());
      const bool logs = draws.below(3) == 0;
      const Sight expected = run_reference(*reference, due, until);
      Sight seen;
      workers.run(due, until, draws, seen, logs);
      RC_ASSERT(!logs || in_order(seen.log) == in_order(expected.log));
      RC_ASSERT(in_order(seen.deliveries) == in_order(expected.deliveries));
      RC_ASSERT(seen.tally == expected.tally);
      RC_ASSERT(seen.states == expected.states);
      RC_ASSERT(seen.events_dropped == expected.events_dropped);
      RC_ASSERT(seen.events_in_flight == expected.events_in_flight);
      if (draws.below(2) == 0) continue;
      workers = Workers(flights, draws, until, seen.states);
      reference.emplace(flights);
      for (const auto& [tile, state] : seen.states) reference->restore(until, state);
    }
  });
}

TEST_CASE("a walker's quick test misses no loss") {
  rc::prop("in any tree", [] {
    Draws draws;
    FabricSpec spec;
    spec.arity = draws.one_of({2U, 3U, 4U, 11U});
    spec.routes_local = draws.below(4) == 0;
    spec.levels = {{.loss = draws.one_of({0.0, 0.05})}, {.loss = draws.one_of({0.0, 0.05})}};
    spec.link.loss = 0.05;
    const Flights flights(spec, 2 + draws.below(70), {}, 1);
    RouteWalker walker(flights);
    RC_ASSERT(std::ranges::all_of(draw_traffic(draws, flights.map()), [&](const Emission& sent) {
      return walker.may_lose(sent.event, sent.from, sent.destinations) ||
             !walker.carry(sent.event, sent.from, sent.destinations, nullptr);
    }));
  });
}

TEST_CASE("a signpost gives the map's way to every tile") {
  rc::prop("from every channel", [] {
    Draws draws;
    const Flights flights = draw_flights(draws, 70);
    const FabricMap& map = flights.map();
    bool all_agree = true;
    for (Channel channel = 0; channel < kLanes * map.links().size(); ++channel) {
      if (map.ends_at_tile(link_of(channel)) || !map.may_use(channel)) continue;
      const switching::Signpost post(map, channel, [](Channel next) {
        return switching::Exit{nullptr, nullptr, next};
      });
      for (TileId tile = 0; tile < map.tiles(); ++tile) {
        const switching::Sign& sign = post.sign_for(map.place_of(tile));
        all_agree = all_agree && sign.exit.channel == map.next_channel(channel, tile) &&
                    sign.covers(map.place_of(tile));
      }
    }
    RC_ASSERT(all_agree);
  });
}

}  // namespace oscillon
