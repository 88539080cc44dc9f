// Nothing here depends on the host's speed: a slow host only misses ticks.

#include <catch2/catch.hpp>

#include <algorithm>
#include <thread>

#include "actors/realtime/histogram.hpp"
#include "actors/realtime/pace.hpp"
#include "actors/realtime/realtime_engine.hpp"
#include "actors/transport/local_transport.hpp"
#include "experiment/plan/engine_limits.hpp"
#include "experiment/systems/catalogue.hpp"
#include "model/placed_network.hpp"
#include "router/topology/tiers.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

/// Says the numbers from 1 to `burst` on each tick, and counts what it hears. Its value is that count.
struct Talker : RuleDefaults {
  struct State {
    Value heard;
    Port last;
  };
  using Node = Memory<State>;

  Port burst = 1;
  /// It throws on hearing so many events, unless that is 0.
  Value breaks_at = 0;
  /// For a node with one source.
  bool checks_order = false;

  static Value value(Node node) { return node->heard; }
  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output)}; }

  void tick(Node /*node*/, auto& out) const {
    for (Port port = 1; port <= burst; ++port) out.emit(port);
  }
  void absorb(Node node, Port port) const {
    if (++node->heard == breaks_at) throw std::runtime_error("broken");
    if (checks_order && port != std::exchange(node->last, port) % burst + 1)
      throw std::runtime_error("overtaken");
  }
};

/// Each node feeds the `fan_out` that follow it, round a ring.
struct Ring {
  NodeId nodes = 18;
  NodeId fan_out = 17;
  NodeId tile_size = 2;
  Talker rule{};
  FabricSpec fabric{};
  Noise noise{};
  Rank ranks = 1;
  unsigned threads = 1;
  Time end = kEndOfTime;
  /// Stops once rank 0 has seen so many changes.
  std::size_t changes_wanted = SIZE_MAX;

  RealtimeEngine::Outcome outcome{};
  std::vector<Record> changes{};

  [[nodiscard]] PlacedNetwork placed() const {
    Network network;
    network.variables = nodes;
    Placement placement{nodes / tile_size, {}};
    for (NodeId node = 0; node < nodes; ++node) {
      for (NodeId other = 0; other < nodes; ++other) {
        if ((other + nodes - node - 1) % nodes < fan_out) network.lists.items.push_back({other, 0});
      }
      network.lists.end_row();
      network.outlets.items.push_back(node);
      network.end_node(0);
      placement.tile_of.push_back(node / tile_size);
    }
    return {network, placement};
  }

  void run() {
    const PlacedNetwork tiles = placed();
    const TileId count = tiles.shape().tile_count();
    const RuleSet<Talker> rules(rule);
    const Model model{rules, tiles.shape(), Oscillators({}, 1), Flights(fabric, count, noise, 1),
                      RandomStream(1, Purpose::kStartState)};
    std::vector<TileId> bounds;
    for (Rank rank = 0; rank <= ranks; ++rank) bounds.push_back(rank * count / ranks);
    const auto transports = make_local_transports(ranks);
    std::vector<std::jthread> hosts;
    hosts.reserve(ranks);
    for (const auto& transport : transports) {
      hosts.emplace_back([&, own = transport.get()] {
        RealtimeEngine engine(model, tiles, bounds, *own);
        engine.start(std::vector<Value>(engine.variables().size()));
        engine.begin({.period_ms = 0.5, .threads = threads, .end = end});
        while (!engine.has_ended()) {
          const RealtimeEngine::News news = engine.next_news();
          if (news.changes.empty()) continue;
          changes.insert(changes.end(), news.changes.begin(), news.changes.end());
          if (changes.size() >= changes_wanted) engine.halt();
        }
        auto own_outcome = engine.finish();
        if (own->is_root()) outcome = std::move(own_outcome);
      });
    }
  }

  void check_accounts() const {
    const EventCounts& events = outcome.events;
    CHECK(events.sent == events.delivered + events.dropped + events.in_flight);
    CHECK(events.sent == events.emitted * fan_out);
    CHECK(std::ranges::is_sorted(changes, {}, [](const Record& change) { return change.step.time; }));
    CHECK((changes.empty() || changes.back().step.time < outcome.reached));
    if (outcome.failure.empty()) CHECK(changes.size() == events.delivered);
  }

  [[nodiscard]] double share_lost() const {
    const EventCounts& events = outcome.events;
    return static_cast<double>(events.dropped - outcome.timing.shed) / static_cast<double>(events.sent);
  }
};

TEST_CASE("every ending accounts for every event") {
  const int ending = GENERATE(0, 1, 2);
  for (unsigned round = 0; round < 12; ++round) {
    Ring ring{.noise = {.delay = round < 6 ? 0 : 700'000, .loss = 0.1},
              .ranks = 1 + round % 3,
              .threads = 1 + round % 2};
    ring.fabric.arity = 2 + round % 4;
    ring.fabric.link.loss = 0.05;
    if (ending == 0) ring.end = 2'000'000;
    if (ending == 1) ring.changes_wanted = 300;
    if (ending == 2) ring.rule.breaks_at = 20;
    ring.run();
    ring.check_accounts();
    if (ending == 0) CHECK(ring.outcome.reached == ring.end);
    CHECK(ring.outcome.failure.ends_with(" failed: broken") == (ending == 2));
  }
}

TEST_CASE("an event crosses to each other rank once") {
  Ring ring{.ranks = GENERATE(2U, 3U, 4U), .changes_wanted = 2000};
  ring.run();
  ring.check_accounts();
  if (ring.outcome.timing.shed == 0) {
    CHECK(ring.outcome.cross_rank_events == ring.outcome.events.emitted * (ring.ranks - 1));
    CHECK(ring.outcome.events.dropped == 0);
  }
}

TEST_CASE("ranks without tiles take part") {
  Ring ring{.tile_size = 18, .ranks = 3, .changes_wanted = 100};
  ring.run();
  ring.check_accounts();
  CHECK(ring.outcome.cross_rank_events == 0);
}

TEST_CASE("events between two nodes keep their order") {
  Ring ring{.nodes = 6,
            .fan_out = 1,
            .tile_size = 1,
            .rule = {{}, 5, 0, true},
            .ranks = GENERATE(1U, 2U),
            .threads = 3,
            .changes_wanted = 3000};
  ring.run();
  if (ring.outcome.timing.shed == 0) CHECK(ring.outcome.failure.empty());
}

TEST_CASE("no event arrives before its links have carried it") {
  // Two tiles, so two links. A slow host can only add to their time.
  Ring ring{.nodes = 2, .fan_out = 1, .tile_size = 1, .ranks = GENERATE(1U, 2U), .changes_wanted = 20};
  ring.fabric.link.latency = 2'500'000;
  ring.run();
  CHECK(ring.changes.front().step.time >= 5'000'000);
  CHECK(ring.outcome.timing.latency.median >= 0.99 * 5);
  ring.check_accounts();
}

TEST_CASE("in any machine, an event reaches the targets that its routes lead to, and no sooner") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    testing::Draws draws(seed);
    Ring ring{.fan_out = 5, .tile_size = 2, .ranks = 1 + draws.below(3), .end = 1'500'000};
    FabricSpec& fabric = ring.fabric;
    fabric.multicast = draws.one_of({Multicast::kTable, Multicast::kSource, Multicast::kFlood});
    fabric.routes_local = draws.below(3) == 0;
    testing::draw_shape(fabric, draws, 6);
    const TileId tiles = tiles_for_living(fabric, 6);
    testing::draw_extras(fabric, draws, tiles, [&] {
      return LevelSpec{.latency = 50'000, .loss = draws.one_of({0.0, 0.2})};
    });
    ring.nodes = 2 * tiles;
    CAPTURE(seed);
    ring.run();
    ring.check_accounts();
    const Flights flights(fabric, tiles, {}, 1);
    const Distances& distances = flights.distances();
    CHECK((ring.outcome.events.dropped == ring.outcome.timing.shed || flights.map().is_lossy()));
    CHECK(std::ranges::all_of(ring.changes, [&](const Record& change) {
      const Time latency = distances.latency(distances.address_of(change.step.source / 2),
                                             distances.address_of(change.node / 2));
      return (change.node + ring.nodes - change.step.source - 1) % ring.nodes < 5 &&
             change.step.time >= latency;
    }));
  }
}

TEST_CASE("a link loses an event for all the targets beyond it") {
  // Only the links of the top level lose, and 8 of a node's 15 targets lie beyond them.
  Ring ring{.nodes = 16, .fan_out = 15, .ranks = GENERATE(1U, 3U), .changes_wanted = 500};
  ring.fabric.arity = 2;
  ring.fabric.levels = {{}, {}, {.latency = std::nullopt, .loss = 1}};
  ring.run();
  ring.check_accounts();
  CHECK(ring.outcome.events.dropped > 0);
  CHECK(std::ranges::all_of(ring.changes,
                            [](const Record& change) { return change.node / 8 == change.step.source / 8; }));
}

TEST_CASE("the loss is what was asked") {
  Ring ring{.tile_size = 18, .noise = {.delay = 0, .loss = 0.25}, .changes_wanted = 20'000};
  ring.run();
  CHECK(ring.share_lost() == Approx(0.25).margin(0.02));
}

TEST_CASE("a full mailbox sheds, and that counts as dropped") {
  // One thread cannot empty a mailbox while a node fills it.
  Ring ring{.nodes = 2, .fan_out = 1, .rule = {{}, 3000}, .end = 1'000'000};
  ring.run();
  ring.check_accounts();
  CHECK(ring.outcome.timing.shed == ring.outcome.timing.ticks * (3000 - 1028));
  CHECK(ring.outcome.events.dropped == ring.outcome.timing.shed);
  CHECK(ring.outcome.overload.has_value());
}

TEST_CASE("a rank holds only so many events") {
  Ring ring{.nodes = 4,
            .fan_out = 3,
            .tile_size = 4,
            .rule = {{}, 20'000},
            .noise = {.delay = 500'000'000, .loss = 0},
            .end = 1'000'000};
  ring.run();
  ring.check_accounts();
  CHECK(ring.outcome.timing.shed > 0);
  CHECK(ring.outcome.events.in_flight < 210'000);
}

TEST_CASE("a rank that does not answer is sent only so many events") {
  const auto transports = make_local_transports(2);
  realtime::Exchange sender(*transports[0], 10);
  realtime::Exchange receiver(*transports[1], 10);
  const auto send = [&] {
    for (int event = 0; event < 15; ++event) sender.post(1, {.targets = 2});
    sender.send({}, {}, true);
  };
  const auto ignore = [](Rank /*from*/, const auto& /*letter*/) {};
  send();
  send();
  CHECK(sender.events_sent() == 10);
  CHECK(sender.shed() == 40);
  receiver.receive(ignore);
  receiver.send({}, {}, true);
  sender.receive(ignore);
  send();
  CHECK(sender.events_sent() == 20);
}

TEST_CASE("a histogram's figures are within 1%") {
  const Time scale = GENERATE(Time{1}, Time{1000}, Time{1} << 50);
  realtime::Histogram histogram;
  for (Time span = 1; span <= 1000; ++span) histogram.add(span * scale);
  const WaitFigures figures = histogram.figures(realtime::WallClock(scale, 1));
  CHECK(figures.median == Approx(500).epsilon(0.01));
  CHECK(figures.p99 == Approx(990).epsilon(0.01));
  CHECK(figures.most == Approx(1000));
}

TEST_CASE("the period grows with the work, and where ranks share a core") {
  using realtime::period_for;
  using realtime::period_under_overload;
  CHECK(period_for(0, 1) == 2);
  CHECK(period_for(1e6, 1) > 5 * period_for(1e5, 1));
  CHECK(period_for(1e6, 0.5) == 2 * period_for(1e6, 1));
  CHECK(!period_under_overload({.ticks = 1000, .missed_ticks = 10, .busy_ms = 1}, 2));
  CHECK(period_under_overload({.ticks = 1000, .missed_ticks = 9000, .busy_ms = 20}, 2) == 40);
}

TEST_CASE("a system that needs instant delivery is refused") {
  const auto check = [](const std::string& name, EngineKind engine) {
    HostOptions host;
    host.engine = engine;
    require_suitable_engine(host, dynamic_cast<const System&>(solver_named(name)), {});
  };
  CHECK_NOTHROW(check("sat", EngineKind::kRealtime));
  CHECK_THROWS_WITH(check("sat-complete", EngineKind::kRealtime), Catch::Contains("needs instant delivery"));
  CHECK_NOTHROW(check("sat-complete", EngineKind::kVirtual));
}

}  // namespace
}  // namespace oscillon
