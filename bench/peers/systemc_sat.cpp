// The peer of oscillon's engines: the SAT network of Mostafa, Müller and Indiveri (2015) in SystemC.
// Only ticks pass through the scheduler. Deliveries are direct calls on flat arrays.

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <systemc>
#include <vector>

#include "bench/peers/arguments.hpp"
#include "model/ids.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"
#include "problems/sat/literals.hpp"

namespace oscillon::bench {
namespace {

constexpr Time kCycle = 500'000;
constexpr double kSpread = 0.1;
constexpr std::uint8_t kSkipEvery = 3;

/// The state of the nodes, and what each does on an event.
class SatNetwork {
 public:
  SatNetwork(const Cnf& formula, std::uint64_t seed)
      : values_(formula.variables), breaks_since_skip_(formula.clauses.size()) {
    const RandomStream random(seed, Purpose::kStartValue);
    for (std::uint32_t variable = 0; variable < formula.variables; ++variable) {
      values_[variable] = random.draw(variable).first & 1;
    }
    slots_.starts = formula.clauses.starts;
    slots_.items.reserve(formula.clauses.items.size());
    for (const Literal literal : formula.clauses.items) {
      slots_.items.push_back({.literal = index_of(literal), .is_true = holds(index_of(literal))});
    }
    slots_by_literal_ = Jagged<std::uint32_t>::grouped(2 * values_.size(), [&](auto add) {
      for (std::uint32_t slot = 0; slot < slots_.items.size(); ++slot) add(slots_.items[slot].literal, slot);
    });
  }

  /// A variable's tick, and its answer to a clause.
  void advertise(std::uint32_t variable) {
    const std::uint32_t true_literal = 2 * variable + values_[variable];
    deliver(true_literal, [](Slot& slot) { slot.is_true = true; });
    deliver(true_literal ^ 1, [](Slot& slot) { slot.is_true = false; });
  }

  void tick_clause(std::uint32_t clause) {
    const auto slots = slots_[clause];
    const auto true_count = std::ranges::count(slots, true, &Slot::is_true);
    if (true_count == 0 && !slots.empty()) {
      const std::uint32_t literal = std::ranges::min_element(slots, {}, &Slot::breaks)->literal;
      make_true(literal);
      send_break(literal);
    } else if (true_count == 1 && ++breaks_since_skip_[clause] < kSkipEvery) {
      send_break(std::ranges::find(slots, true, &Slot::is_true)->literal);
    } else if (true_count == 1) {
      breaks_since_skip_[clause] = 0;
    }
    for (Slot& slot : slots) slot.breaks = 0;
  }

  [[nodiscard]] std::uint64_t deliveries() const { return deliveries_; }
  [[nodiscard]] std::uint64_t flips() const { return flips_; }

  /// By the variables' own values, not by what the clauses have heard.
  [[nodiscard]] std::uint64_t violated() const {
    std::uint64_t count = 0;
    for (std::uint32_t clause = 0; clause < slots_.size(); ++clause) {
      if (std::ranges::none_of(slots_[clause], [&](const Slot& slot) { return holds(slot.literal); }))
        ++count;
    }
    return count;
  }

 private:
  /// What a clause knows of one of its literals.
  struct Slot {
    /// As numbered by index_of: opposite literals differ in the lowest bit.
    std::uint32_t literal = 0;
    std::uint32_t breaks = 0;
    bool is_true = false;
  };

  [[nodiscard]] bool holds(std::uint32_t literal) const { return values_[literal / 2] == literal % 2; }

  template <class Receive>
  void deliver(std::uint32_t literal, Receive receive) {
    const auto targets = slots_by_literal_[literal];
    for (const std::uint32_t slot : targets) receive(slots_.items[slot]);
    deliveries_ += targets.size();
  }

  void make_true(std::uint32_t literal) {
    ++deliveries_;
    if (!holds(literal)) ++flips_;
    values_[literal / 2] = literal % 2;
    advertise(literal / 2);
  }

  void send_break(std::uint32_t literal) {
    deliver(literal ^ 1, [](Slot& slot) { ++slot.breaks; });
  }

  std::vector<std::uint8_t> values_;
  std::vector<std::uint8_t> breaks_since_skip_;
  Jagged<Slot> slots_;
  Jagged<std::uint32_t> slots_by_literal_;
  std::uint64_t deliveries_ = 0;
  std::uint64_t flips_ = 0;
};

/// Picoseconds are SystemC's default resolution.
sc_core::sc_time picoseconds(Time count) {
  return sc_core::sc_time::from_value(count);
}

/// One method process. Its first run, at time 0, only waits for the phase.
template <class Tick>
void spawn_oscillator(NodeId node, const RandomStream& random, Tick tick) {
  const auto bits = random.draw(node);
  const double frequency = 1 + kSpread * (2 * uniform_unit(bits.first) - 1);
  const Time period = std::llround(kCycle / frequency);
  const auto phase = static_cast<Time>(uniform_below(bits.second, period));
  sc_core::sc_spawn_options options;
  options.spawn_method();
  sc_core::sc_spawn(
      [=, started = false]() mutable {
        if (started) tick();
        sc_core::next_trigger(picoseconds(started ? period : phase));
        started = true;
      },
      fmt::format("n{}", node).c_str(), &options);
}

std::int64_t peak_memory_bytes() {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss * 1024;
}

void simulate(const Cnf& formula, Cycle cycles, std::uint64_t seed) {
  SatNetwork network(formula, seed);
  const RandomStream random(seed, Purpose::kOscillator);
  NodeId nodes = 0;
  for (std::uint32_t variable = 0; variable < formula.variables; ++variable) {
    spawn_oscillator(nodes++, random, [&network, variable] { network.advertise(variable); });
  }
  for (std::uint32_t clause = 0; clause < formula.clauses.size(); ++clause) {
    spawn_oscillator(nodes++, random, [&network, clause] { network.tick_clause(clause); });
  }
  // Elaboration and the processes' first runs happen here, off the clock.
  sc_core::sc_start(sc_core::SC_ZERO_TIME);

  const auto start = std::chrono::steady_clock::now();
  sc_core::sc_start(picoseconds(cycles * kCycle));
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

  fmt::print(
      "{{\"nodes\": {}, \"cycles\": {}, \"deliveries\": {}, \"flips\": {}, \"violated\": {}, \"seconds\": "
      "{}, "
      "\"peak_memory_bytes\": {}}}\n",
      nodes, cycles, network.deliveries(), network.flips(), network.violated(), elapsed.count(),
      peak_memory_bytes());
}

}  // namespace
}  // namespace oscillon::bench

int sc_main(int argc, char** argv) try {
  using namespace oscillon;
  using namespace oscillon::bench;
  if (argc != 3 && argc != 4) throw UserError("usage: systemc_sat FILE.cnf CYCLES [SEED]");
  const auto cycles = static_cast<Cycle>(whole_number("CYCLES", argv[2], 1, kEndOfTime / kCycle));
  const std::uint64_t seed =
      argc == 4 ? whole_number("SEED", argv[3], 0, std::numeric_limits<std::uint64_t>::max()) : 1;
  // SystemC prints its warnings to standard output, which must carry the result alone.
  sc_core::sc_report_handler::set_actions(sc_core::SC_WARNING, sc_core::SC_DO_NOTHING);
  simulate(read_wired_formula(argv[1]), cycles, seed);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "systemc_sat: %s\n", error.what());
  return 1;
}

/// Stands in for the library's own `main`, only to turn off its banner.
int main(int argc, char** argv) {
  ::setenv("SC_COPYRIGHT_MESSAGE", "DISABLE", 0);
  return sc_core::sc_elab_and_sim(argc, argv);
}
