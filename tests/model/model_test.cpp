#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <set>

#include "model/clock/clockwork.hpp"
#include "model/placed_network.hpp"
#include "model/record.hpp"

namespace oscillon {

TEST_CASE("a periodic oscillator keeps the fraction of its period") {
  const Oscillator oscillator = Oscillators({}, 1).tuned_to({3, 0.5});
  CHECK(oscillator.tick(0) == 83'333);
  CHECK(oscillator.tick(1) == 250'000);
  CHECK(oscillator.tick(3000) == 500'083'333);
}

TEST_CASE("ticks_before counts the ticks before a time") {
  rc::prop("for any oscillator", [](std::uint16_t node, std::uint32_t tick) {
    const Oscillators oscillators({}, 1);
    const Oscillator oscillator = oscillators.tuned_to(oscillators.drawn_rhythm(node));
    RC_ASSERT(oscillator.ticks_before(oscillator.tick(tick)) == tick);
    RC_ASSERT(oscillator.ticks_before(oscillator.tick(tick) + 1) == std::uint64_t{tick} + 1);
  });
}

TEST_CASE("no two oscillators of a tile share a period, and they fill the spread") {
  const Oscillators oscillators({}, 1);
  std::set<std::uint64_t> periods;
  for (NodeId node = 0; node < 2048; ++node)
    periods.insert(oscillators.tuned_to(oscillators.drawn_rhythm(node)).period);
  CHECK(periods.size() == 2048);
  CHECK(Oscillator::picoseconds(*periods.begin()) == Approx(500'000 / 1.1).epsilon(0.001));
  CHECK(Oscillator::picoseconds(*periods.rbegin()) == Approx(500'000 / 0.9).epsilon(0.001));
}

TEST_CASE("Poisson gaps are exponential, with the period as their mean") {
  const Oscillators oscillators({.ticks = TickMode::kPoisson}, 1);
  const Clockwork clockwork(oscillators);
  ClockState clock = clockwork.start(7, oscillators.tuned_to({1, 0}));
  constexpr int kTicks = 50'000;
  Time time = -1;
  double long_gaps = 0;
  for (int tick = 0; tick < kTicks; ++tick) {
    const Time next = clockwork.skip_to(clock, time + 1);
    long_gaps += next - time > 500'000 ? 1 : 0;
    time = next;
  }
  CHECK(static_cast<double>(time) / kTicks == Approx(500'000).epsilon(0.02));
  CHECK(long_gaps / kTicks == Approx(std::exp(-1)).epsilon(0.02));
}

TEST_CASE("a period that cannot be represented is refused") {
  CHECK_THROWS_WITH(Oscillators({.cycle = 10}, 1).tuned_to({100, 0}), Catch::Contains("under 1 ps"));
  CHECK_THROWS_WITH(Oscillators({.cycle = 100'000'000'000}, 1).tuned_to({0.001, 0}),
                    Catch::Contains("limit"));
}

TEST_CASE("sort_records is a stable sort by step") {
  rc::prop("of any records", [](const std::vector<std::uint8_t>& keys) {
    std::vector<Record> records;
    records.reserve(keys.size());
    for (const std::uint32_t key : keys) {
      const Step step{key % 4, static_cast<StepKind>(key % 3), key / 128, 0, key / 64 % 2};
      records.push_back({step, static_cast<NodeId>(records.size()), 0});
    }
    std::vector<Record> expected = records;
    std::ranges::stable_sort(expected, {}, &Record::step);
    sort_records(records);
    RC_ASSERT((records == expected));
  });
}

TEST_CASE("a placed network splits shared lists among its tiles and counts the cut") {
  Network network;
  for (const ListId list : {0, 0, 1}) {
    network.outlets.items.push_back(list);
    network.end_node(0, {list + 7});
  }
  network.lists.push_row({{1, 4}, {2, 5}});
  network.lists.push_row({{0, 6}});
  const PlacedNetwork placed(network, {2, {1, 0, 1}});
  CHECK(placed.shape().connections == 5);
  CHECK(placed.shape().cut_connections == 2);
  CHECK(placed.tile(0).inlets == std::vector<Inlet>{{0, 0, 4}});
  CHECK(placed.tile(1).nodes == std::vector<NodeId>{0, 2});
  CHECK(placed.tile(1).settings.items == std::vector<Word>{7, 8});
  CHECK(placed.tile(1).inlets == std::vector<Inlet>{{0, 1, 5}, {1, 0, 6}});
}

}  // namespace oscillon
