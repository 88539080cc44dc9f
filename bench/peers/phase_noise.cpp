// Can the oscillators' phases replace the quiet network's scrambler? This runs variants of its rules on the
// ideal fabric, and prints the result as JSON. docs/quiet.md has the findings.

#include <fmt/format.h>

#include <map>
#include <string>
#include <vector>

#include "actors/transport/local_transport.hpp"
#include "actors/virtual/virtual_engine.hpp"
#include "bench/peers/arguments.hpp"
#include "experiment/judge/goal.hpp"
#include "experiment/judge/monitor.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "io/problems/read_problem.hpp"
#include "model/placed_network.hpp"
#include "model/reporting/error.hpp"
#include "problems/sat/quiet_rules.hpp"
#include "problems/sat/quiet_wiring.hpp"

namespace oscillon::bench {
namespace {

enum class NoiseSource { kScrambledCount, kSteppingCount, kFirstAnswers };

struct Variant {
  NoiseSource source;
  bool answers_late;
};

/// May keep its answers for its own next tick, so that the oscillators set their order.
struct TrialVariable : QuietVariable {
  bool answers_late = false;

  /// Cell 0 counts the clauses that wait for an answer, and the next cells name them.
  static std::size_t cell_count(Settings settings) { return settings[0] + 1; }
  static bool is_idle(Node node) { return node[0] == 0; }

  static void tick(Node node, auto& out) {
    for (std::uint32_t place = 1; place <= node[0]; ++place)
      out.emit(answer(node[place], BreakWeights::level_of(node->resting)));
    node[0] = 0;
  }

  void receive(Node node, Port port, auto& out) const {
    if (!answers_late || port % 8 != kAsk) return QuietVariable::receive(node, port, out);
    const std::uint32_t clause = port / 8 - 1;
    for (std::uint32_t place = 1; place <= node[0]; ++place) {
      if (node[place] == clause) return;
    }
    node[++node[0]] = clause;
  }
};

/// With kFirstAnswers, `ticks` counts nothing. It is a fraction that starts at 0, whose digits in base
/// `length` are the positions that answered first in each round, the newest in front.
struct TrialClause : QuietClause {
  NoiseSource source = NoiseSource::kScrambledCount;

  void start(Node node, Value value, std::uint64_t random) const {
    QuietClause::start(node, value, source == NoiseSource::kFirstAnswers ? 0 : random);
  }

  void tick(Node node, auto& out) const {
    const std::uint32_t digits = node->ticks;
    QuietClause::tick(node, out);
    if (source == NoiseSource::kFirstAnswers) node->ticks = digits;
  }

  void receive(Node node, Port port, auto& out) const {
    if ((port & kAnswer) == 0) return QuietClause::receive(node, port, out);
    const std::uint32_t literal = port / 32 - 1;
    if (source == NoiseSource::kFirstAnswers && node->true_literals == 0 && node->answers_due == node->length)
      node->ticks = static_cast<std::uint32_t>((std::uint64_t{literal} << 32 | node->ticks) / node->length);
    if (hear_answer(node, literal, port % kAnswer)) set_one(node, noise(node->ticks), out);
  }

  [[nodiscard]] std::uint64_t noise(std::uint64_t ticks) const {
    // The step that spreads a counter's values most evenly.
    constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    if (source == NoiseSource::kScrambledCount) return scramble(ticks);
    return source == NoiseSource::kSteppingCount ? ticks * kGoldenRatio : ticks << 32;
  }
};

Variant variant_named(const std::string& name) {
  const std::map<std::string, Variant> variants{{"scrambled", {NoiseSource::kScrambledCount, false}},
                                                {"stepping", {NoiseSource::kSteppingCount, false}},
                                                {"phases", {NoiseSource::kFirstAnswers, true}},
                                                {"late", {NoiseSource::kScrambledCount, true}}};
  if (!variants.contains(name))
    throw UserError("VARIANT must be scrambled, stepping, phases or late, not '" + name + "'");
  return variants.at(name);
}

void print_result(const Score& score, std::uint64_t seed, Cycle cycles) {
  std::vector<std::int64_t> literals;
  literals.reserve(score.values.size());
  for (const Value value : score.values)
    literals.push_back((std::ssize(literals) + 1) * (value != 0 ? 1 : -1));
  fmt::print(R"({{"status": "{}", "seed": {}, "cost": {}, "best_cost": {}, "cycles": {}, "flips": {}, )"
             R"("digest": "{:016x}", "solution": [{}]}})"
             "\n",
             score.cost == 0 ? "solved" : "unknown", seed, score.cost, score.best_cost, cycles, score.flips,
             score.digest, fmt::join(literals, ", "));
}

/// Stops at a solution, or at the end of the cycle that reaches `most_flips`.
void run(const Problem& problem, Variant variant, std::uint64_t seed, std::uint64_t most_flips) {
  ModelOptions options;
  options.seed = seed;
  options.fabric.topology = Topology::kIdeal;
  const Program program =
      program_of(TrialVariable{{}, variant.answers_late}, TrialClause{{}, variant.source});
  Network network = wire_quiet_sat(std::get<Cnf>(problem));
  const Placement one_tile{1, std::vector<TileId>(network.size())};
  const PlacedNetwork tiles(std::move(network), one_tile);
  const Model model{*program.rules, tiles.shape(), Oscillators(options.oscillators, seed),
                    Flights(options.fabric, 1, {}, seed), RandomStream(seed, Purpose::kStartState)};
  const auto transports = make_local_transports(1);
  const auto engine = make_virtual_engine(model, program.make_shard, tiles, {0, 1}, *transports.front());

  Monitor monitor(make_objective(problem), {.values = start_values(problem, options), .best_cost = kNever});
  std::vector<Value> start;
  for (const NodeId variable : engine->variables()) start.push_back(monitor.score().values[variable]);
  engine->start(start);

  CycleLog log;
  Cycle cycles = 0;
  for (; !monitor.first_solution() && monitor.score().flips < most_flips; ++cycles) {
    engine->run_cycle({}, log);
    monitor.follow(log.changes);
  }
  const auto& solution = monitor.first_solution();
  print_result(solution ? solution->score : monitor.score(), seed, cycles);
}

void run(const std::vector<std::string>& words) {
  if (words.size() != 4) throw UserError("usage: phase_noise FILE.cnf VARIANT SEED FLIPS");
  const Variant variant = variant_named(words[1]);
  const std::uint64_t seed = whole_number("SEED", words[2], 0, UINT64_MAX);
  const std::uint64_t most_flips = whole_number("FLIPS", words[3], 0, UINT64_MAX);
  const Problem problem = read_problem(words[0]);
  if (!std::holds_alternative<Cnf>(problem)) throw UserError(words[0], "expected a formula in DIMACS CNF");
  // With an empty clause the network would fall silent unsolved, and never reach its limit.
  if (std::get<Cnf>(problem).variables == 0 || is_plainly_unsatisfiable(problem))
    throw UserError(words[0], "this formula leaves nothing to search for");
  run(problem, variant, seed, most_flips);
}

}  // namespace
}  // namespace oscillon::bench

int main(int count, char** words) {
  try {
    oscillon::bench::run({words + 1, words + count});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "phase_noise: %s\n", error.what());
    return 1;
  }
}
