#include "actors/virtual/scheduled/tick_schedule.hpp"

#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <numeric>

#include "actors/virtual/scheduled/tick_writer.hpp"
#include "tests/actors/generators.hpp"

namespace oscillon::testing {
namespace {

using TimeAndNode = std::pair<Time, std::uint32_t>;

std::vector<Oscillator> any_oscillators(const Oscillators& oscillators, NodeId nodes) {
  std::vector<Oscillator> drawn;
  for (NodeId node = 0; node < nodes; ++node) {
    Rhythm rhythm = oscillators.drawn_rhythm(node);
    if (node % 23 == 22) rhythm.frequency *= node % 2 == 0 ? 12 : 0.2;
    drawn.push_back(oscillators.tuned_to(rhythm));
  }
  return drawn;
}

bool has_every_tick(NodeId nodes, const OscillatorOptions& options, std::uint32_t seed) {
  const Oscillators oscillators(options, seed);
  const Time cycle = options.cycle;
  const std::vector<Oscillator> drawn = any_oscillators(oscillators, nodes);
  const Time start = seed % 4 * cycle;
  const Time end = start + 2 * cycle;
  Clocks clocks(oscillators);
  std::vector<TimeAndNode> expected;
  const Clockwork clockwork(oscillators);
  for (NodeId node = 0; node < nodes; ++node) {
    ClockState clock = clockwork.start(node, drawn[node]);
    for (clockwork.skip_to(clock, start); clock.tick < end; clockwork.step(clock))
      expected.emplace_back(clock.tick, node);
  }
  std::ranges::sort(expected);

  std::vector<std::uint32_t> heads(nodes);
  std::iota(heads.begin(), heads.end(), 0);
  clocks.add_tile(heads, drawn);
  clocks.start_at(start);
  const auto plan_cycle = [&] {
    if (!clocks.are_periodic()) clocks.bank()->plan_next_cycle();
  };
  for (Time time = 0; time < start; time += cycle) plan_cycle();
  TickSchedule schedule(clocks, heads);
  schedule.begin();
  std::vector<TimeAndNode> ticks;
  while (schedule.slice_end() < end) {
    if (schedule.slice_end() % cycle == 0) plan_cycle();
    schedule.open_slice((schedule.slice_end() / cycle + 1) * cycle);
    for (const auto* tick = schedule.next(); tick != schedule.end(); ++tick)
      ticks.emplace_back(schedule.span_start() + tick->offset, tick->node);
  }
  return ticks == expected;
}

}  // namespace

TEST_CASE("the schedule has every tick, by time and then by node") {
  rc::prop("in one slice and in several", [] {
    RC_ASSERT(has_every_tick(one_of<NodeId>({0, 1, 7, 300, 3000}),
                             {.cycle = one_of<Time>({40, 500'000, 6'000'000'000}),
                              .spread = one_of<double>({0, 0.1, 0.6}),
                              .jitter = one_of<double>({0, 0, 0.3})},
                             pick(0, 1000)));
  });
  SECTION("in many blocks and spans") {
    CHECK(has_every_tick(200'000, {GENERATE(40, 500'000), 0.1}, 1));
  }
  SECTION("in the several spans of a planned cycle") {
    CHECK(has_every_tick(220'000, {.jitter = 0.1}, 1));
  }
}

TEST_CASE("ticks are written alike with vector instructions and without") {
  rc::prop("up to the first fast clock", [] {
    const Oscillators oscillators({1000, 0.6}, pick(0, 1000));
    std::vector<Clocks::Clock> clocks;
    for (const Oscillator drawn : any_oscillators(oscillators, pick(0, 40)))
      clocks.push_back({drawn.phase, drawn.period});
    std::vector<std::uint32_t> heads(clocks.size());
    std::iota(heads.begin(), heads.end(), 5);
    const SpanBounds span{0, std::uint64_t{pick(1, 1000)} << Oscillator::kFractionBits};

    const auto outcome = [&](const auto& write) {
      std::vector<Clocks::Clock> own = clocks;
      std::vector<TickSchedule::Tick> ticks(2 * own.size() + kMostWrittenPast);
      const WrittenTicks written = write(own, heads.data(), span, ticks.data());
      std::vector<std::uint64_t> all{written.nodes};
      for (const Clocks::Clock clock : own) all.insert(all.end(), {clock.next, clock.period});
      for (const auto tick : std::span(ticks).first(written.ticks))
        all.insert(all.end(), {tick.offset, tick.node});
      return all;
    };
    RC_ASSERT(outcome(write_few_ticks) == outcome(write_few_ticks_singly));
  });
}

}  // namespace oscillon::testing
