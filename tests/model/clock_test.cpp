#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/clock/clock_bank.hpp"

namespace oscillon {
namespace {

using Numbers = std::vector<double>;
/// By node.
using TickTimes = std::vector<std::vector<Time>>;

/// The default.
constexpr Time kCycle = 500'000;

double mean_of(const Numbers& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0) / static_cast<double>(numbers.size());
}

double variance_of(Numbers numbers) {
  const double mean = mean_of(numbers);
  for (double& number : numbers) number = (number - mean) * (number - mean);
  return mean_of(numbers);
}

bool is_within(double share, double measured, double expected) {
  return std::abs(measured - expected) <= share * std::abs(expected);
}

/// The test of Kolmogorov and Smirnov, at a level of 0.1%.
bool follows(Numbers numbers, const auto& share_below) {
  std::ranges::sort(numbers);
  const auto count = static_cast<double>(numbers.size());
  double widest = 0;
  for (double rank = 0.5; const double number : numbers)
    widest = std::max(widest, std::abs(share_below(number) - rank++ / count));
  return widest < 1.95 / std::sqrt(count);
}

bool is_normal(const Numbers& numbers, double mean, double deviation) {
  return follows(numbers, [&](double x) { return std::erfc((mean - x) / deviation / std::sqrt(2)) / 2; });
}

Numbers drawn_frequencies(const OscillatorOptions& options, NodeId nodes) {
  const Oscillators oscillators(options, 1);
  Numbers frequencies;
  for (NodeId node = 0; node < nodes; ++node) frequencies.push_back(oscillators.drawn_rhythm(node).frequency);
  return frequencies;
}

std::vector<Oscillator> tuned(const Oscillators& oscillators, const Numbers& frequencies) {
  std::vector<Oscillator> all;
  for (NodeId node = 0; const double frequency : frequencies)
    all.push_back(oscillators.tuned_to({frequency, oscillators.drawn_rhythm(node++).phase}));
  return all;
}

ClockBank one_tile(const OscillatorOptions& options, const Numbers& frequencies, std::uint64_t seed = 1) {
  const Oscillators oscillators(options, seed);
  std::vector<NodeId> nodes(frequencies.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  ClockBank bank(oscillators);
  bank.add_tile(nodes, tuned(oscillators, frequencies));
  return bank;
}

TickTimes planned_ticks(ClockBank& bank, Cycle cycles) {
  TickTimes ticks;
  for (Cycle cycle = 0; cycle < cycles; ++cycle) {
    const ClockBank::Plan& plan = bank.plan_next_cycle();
    ticks.resize(plan.size());
    for (std::size_t node = 0; node < plan.size(); ++node)
      ticks[node].insert(ticks[node].end(), plan[node].begin(), plan[node].end());
  }
  return ticks;
}

/// In cycles.
Numbers all_periods(ClockBank bank, Cycle cycles) {
  Numbers periods;
  for (const std::vector<Time>& own : planned_ticks(bank, cycles)) {
    for (std::size_t tick = 1; tick < own.size(); ++tick)
      periods.push_back(static_cast<double>(own[tick] - own[tick - 1]) / kCycle);
  }
  return periods;
}

Numbers turns_at(ClockBank& bank, Cycle cycle) {
  std::vector<NodePhase> phases;
  bank.add_phases(
      cycle, [](NodeId /*node*/) { return true; }, phases);
  Numbers turns;
  for (const NodePhase& phase : phases)
    turns.push_back(std::ldexp(static_cast<double>(phase.turns), -NodePhase::kFractionBits));
  return turns;
}

Numbers minus(Numbers left, const Numbers& right) {
  std::ranges::transform(left, right, left.begin(), std::minus());
  return left;
}

/// Coupling as the option's help words it, in phases and floating point: a tile's ticks before `end`.
std::vector<Numbers> ticks_by_phases(const std::vector<Oscillator>& oscillators, double coupling,
                                     double end) {
  Numbers periods;
  Numbers phases;
  for (const Oscillator& oscillator : oscillators) {
    periods.push_back(Oscillator::picoseconds(oscillator.period));
    phases.push_back(1 - Oscillator::picoseconds(oscillator.phase) / periods.back());
  }
  const auto count = static_cast<int>(periods.size());
  std::vector<Numbers> ticks(count);
  for (double now = 0;;) {
    const auto wait_of = [&](int place) { return (1 - phases[place]) * periods[place]; };
    int first = 0;
    for (int place = 0; place < count; ++place) first = wait_of(place) < wait_of(first) ? place : first;
    const double wait = wait_of(first);
    now += wait;
    if (now >= end) return ticks;
    ticks[first].push_back(now);
    for (int place = 0; place < count; ++place) {
      double& phase = phases[place];
      phase += wait / periods[place];
      if (std::abs(place / 64 - first / 64) + std::abs(place % 64 - first % 64) == 1)
        phase += coupling * (std::round(phase) - phase);
    }
    phases[first] = 0;
  }
}

OscillatorOptions any_disturbance() {
  const auto any_share = [] { return *rc::gen::element(0.0, 0.0, 0.02, 0.3, 0.99); };
  return {.cycle = *rc::gen::element<Time>(12, 1000, 500'000, 10'000'000'000),
          .jitter = any_share(),
          .drift = any_share(),
          .coupling = any_share()};
}

}  // namespace

TEST_CASE("drawn frequencies have the distribution that was asked for") {
  CHECK(follows(drawn_frequencies({.spread = 0.2}, 100'000), [](double x) { return (x - 0.8) / 0.4; }));
  const Numbers gaussian = drawn_frequencies({.spread = 0.1, .mismatch = Mismatch::kGaussian}, 100'000);
  CHECK(is_normal(gaussian, 1, 0.1));
  CHECK(is_within(0.015, variance_of(gaussian), 0.01));

  const Numbers wide = drawn_frequencies({.spread = 0.99, .mismatch = Mismatch::kGaussian}, 20'000);
  CHECK(std::ranges::min(wide) > 0.1);
  CHECK(is_within(0.01, mean_of(wide), 1));
}

TEST_CASE("the normal table has the tails too, and the same numbers on every machine") {
  const NormalTable& table = NormalTable::get();
  std::uint64_t digest = 0;
  for (std::uint64_t bits = std::uint64_t{1} << 43; bits >> 63 == 0;
       bits += bits / 16 >> 43 << 43 | 1ULL << 43) {
    // Past the outermost step, the next ten bits play no part.
    const std::uint64_t knot = bits >> 53 == 0 ? bits : bits >> 53 << 53;
    const double size = std::ldexp(static_cast<double>(table.deviate(knot)), -32);
    CHECK(is_within(1e-7, std::erfc(size / std::sqrt(2)), std::ldexp(static_cast<double>(knot), -63)));
    digest = scramble(digest + table.deviate(scramble(bits)) + table.deviate(knot));
  }
  CHECK(digest == 0x5c993171f3e75356U);
}

TEST_CASE("given frequencies go by node if there is one for each, and otherwise by place") {
  const Oscillators oscillators({.frequencies = std::make_shared<const Numbers>(Numbers{2, 3, 4})}, 1);
  CHECK(oscillators.natural_rhythm(2, 0, 3).frequency == 4);
  CHECK(oscillators.natural_rhythm(2, 0, 7).frequency == 2);
  CHECK(oscillators.natural_rhythm(2, 0, 7).phase == oscillators.drawn_rhythm(2).phase);
}

TEST_CASE("under jitter, periods are normal and the variance of the phase grows linearly") {
  CHECK(is_normal(all_periods(one_tile({.jitter = 0.05}, Numbers(100, 2)), 200), 0.5, 0.025));

  ClockBank bank = one_tile({.jitter = 0.05}, Numbers(8000, 1));
  const Numbers first = turns_at(bank, 1);
  for (const Cycle cycles : {16, 64, 256, 1024}) {
    const Numbers advances = minus(turns_at(bank, 1 + cycles), first);
    CHECK(is_within(0.06, variance_of(advances), 0.05 * 0.05 * static_cast<double>(cycles)));
    CHECK(is_within(0.001, mean_of(advances), static_cast<double>(cycles)));
  }
}

TEST_CASE("no period falls below a tenth of the node's own") {
  const Numbers periods = all_periods(
      one_tile({.jitter = 1, .drift = GENERATE(0.0, 1.0), .coupling = GENERATE(0.0, 0.9)}, Numbers(200, 1)),
      50);
  CHECK(std::ranges::min(periods) == 0.1);
}

TEST_CASE("under drift, a frequency takes a normal step in each cycle") {
  // So many ticks a cycle that the one period that straddles each step hardly counts.
  constexpr double kOwn = 200;
  ClockBank bank = one_tile({.cycle = 500'000'000, .drift = 0.01}, Numbers(1000, kOwn));
  std::vector<Numbers> levels;
  Numbers turns = turns_at(bank, 0);
  for (Cycle cycle = 1; cycle <= 26; ++cycle) {
    const Numbers before = std::exchange(turns, turns_at(bank, cycle));
    for (double& level : levels.emplace_back(minus(turns, before))) level /= kOwn;
  }
  CHECK(is_within(1e-6, std::ranges::max(levels[0]), 1));
  CHECK(is_normal(minus(levels[1], levels[0]), 0, 0.01));
  CHECK(is_normal(minus(levels[20], levels[19]), 0, 0.01));
  CHECK(is_normal(levels[25], 1, 0.05));
}

TEST_CASE("drift turns back at half of the frequency from its start, and comes to fill that range evenly") {
  ClockBank bank = one_tile({.drift = GENERATE(0.1, 1.0)}, Numbers(2000, 1));
  Numbers levels;
  for (std::size_t node = 0; node < 2000; ++node) {
    // The first tick of a cycle; any later one would favour the fast.
    const Time tick = bank.first_tick_from(node, 200 * kCycle);
    levels.push_back(kCycle / static_cast<double>(bank.first_tick_from(node, tick + 1) - tick));
  }
  CHECK(follows(levels, [](double level) { return level - 0.5; }));
  const auto [shortest, longest] = std::ranges::minmax(all_periods(one_tile({.drift = 0.3}, {1}), 20'000));
  CHECK(shortest >= 1 / 1.5 - 1e-5);
  CHECK(longest <= 1 / 0.5 + 1e-5);
}

// Let the slow one have d to go when the fast one ticks. It is pulled to (1 - X) d, and when it ticks, it
// puts the fast one back by X (1 - X) d. So the next d is (1 - X)^2 d + D, where D is the difference of the
// periods, and d settles at D / (X (2 - X)). The pull is forward only while d is at most half the slow
// period.
TEST_CASE("two neighbours lock if their frequencies differ by less than X (1 - X / 2) of the higher") {
  const double coupling = GENERATE(0.01, 0.1, 0.4);
  const double of_the_range = GENERATE(0.2, 0.98, 1.02, 1.2);
  const double slow = 1 - of_the_range * coupling * (1 - coupling / 2);
  ClockBank bank = one_tile({.coupling = coupling}, {1, slow}, GENERATE(1, 2, 3));
  const Numbers settled = turns_at(bank, 2000);
  const Numbers turns = minus(turns_at(bank, 12'000), settled);
  CAPTURE(coupling, of_the_range);
  if (of_the_range > 1) {
    CHECK(turns[0] - turns[1] > 10);
  } else {
    CHECK(std::abs(turns[0] - turns[1]) < 0.5);
    const double common_period = 1 + (1 / slow - 1) * (1 - coupling) / (2 - coupling);
    CHECK(is_within(5e-5, turns[0], 10'000 / common_period));
  }
}

TEST_CASE("a coupled tile ticks as a plain model of its phases does") {
  const auto nodes = GENERATE(as<NodeId>(), 1, 2, 3, 64, 65, 129, 200);
  const OscillatorOptions options{
      .cycle = GENERATE(5'000'000, 10'000'000'000), .spread = 0.3, .coupling = GENERATE(0.05, 0.6)};
  const Numbers frequencies = drawn_frequencies(options, nodes);
  ClockBank bank = one_tile(options, frequencies);
  const TickTimes ticks = planned_ticks(bank, 6);
  const std::vector<Numbers> expected = ticks_by_phases(
      tuned(Oscillators(options, 1), frequencies), options.coupling, 6 * static_cast<double>(options.cycle));
  const auto is_close = [&](Time tick, double exact) {
    return std::abs(static_cast<double>(tick) - exact) < 1 + 1e-8 * static_cast<double>(options.cycle);
  };
  CHECK(std::ranges::equal(ticks, expected, [&](const std::vector<Time>& own, const Numbers& exact) {
    return std::ranges::equal(own, exact, is_close);
  }));
}

TEST_CASE("coupling never leaves a tile") {
  const Oscillators oscillators({.coupling = 0.5}, 1);
  const std::vector<Oscillator> own = tuned(oscillators, {1, 0.95});
  ClockBank bank(oscillators);
  for (NodeId node = 0; node < 2; ++node) bank.add_tile({&node, 1}, {&own[node], 1});
  const TickTimes ticks = planned_ticks(bank, 50);
  for (NodeId node = 0; node < 2; ++node) CHECK(ticks[node][40] == own[node].tick(40));
}

TEST_CASE("clocks tick alike however they are asked") {
  rc::prop("by plans, or singly after a sleep", [](std::uint8_t seed) {
    OscillatorOptions options = any_disturbance();
    options.coupling = 0;
    if (options.jitter == 0) options.ticks = *rc::gen::element(TickMode::kPeriodic, TickMode::kPoisson);
    const Numbers frequencies{1, 0.3, 3.1};
    ClockBank planned = one_tile(options, frequencies, seed);
    ClockBank asked = one_tile(options, frequencies, seed);
    const TickTimes ticks = planned_ticks(planned, 30);
    for (std::size_t node = 0; node < ticks.size(); ++node) {
      for (std::size_t tick = 1; tick < ticks[node].size(); tick += 1 + seed % 7)
        RC_ASSERT(asked.first_tick_from(node, ticks[node][tick - 1] + 1) == ticks[node][tick]);
    }
    RC_ASSERT((asked.save(0, 30) == planned.save(0, 30)));
  });
  rc::prop("in one go, or saved and restored", [](std::uint8_t seed) {
    const OscillatorOptions options = any_disturbance();
    const Numbers frequencies = drawn_frequencies({.spread = 0.9}, 70);
    ClockBank whole = one_tile(options, frequencies, seed);
    ClockBank resumed = one_tile(options, frequencies, seed);
    planned_ticks(whole, 1 + seed % 5);
    resumed.restore(0, 1 + seed % 5, whole.save(0, 1 + seed % 5));
    const TickTimes ticks = planned_ticks(whole, 4);
    RC_ASSERT((planned_ticks(resumed, 4) == ticks));
    RC_ASSERT((turns_at(resumed, 12) == turns_at(whole, 12)));
    for (const std::vector<Time>& own : ticks)
      RC_ASSERT(std::ranges::adjacent_find(own, std::greater_equal()) == own.end());
  });
}

TEST_CASE("the longest periods bear the most jitter and drift") {
  const OscillatorOptions options{.cycle = 100'000'000'000, .jitter = 1, .drift = 1, .coupling = 0.1};
  const double lowest = static_cast<double>(options.cycle) / Oscillator::kMaxDisturbedPeriod;
  ClockBank bank = one_tile(options, Numbers(8, 1.001 * lowest));
  for (const std::vector<Time>& own : planned_ticks(bank, 1000)) {
    CHECK(own.size() > 100);
    CHECK(std::ranges::is_sorted(own));
  }
  CHECK_THROWS_AS(one_tile(options, {0.999 * lowest}), std::runtime_error);
}

}  // namespace oscillon
