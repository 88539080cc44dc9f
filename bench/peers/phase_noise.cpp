// Can the oscillators' phases replace the quiet network's scrambler? This runs variants of its rules on the
// ideal fabric, and prints the result as JSON. docs/systems.md has the finding.

#include <fmt/format.h>

#include <map>
#include <string>
#include <vector>

#include "actors/transport/local_transport.hpp"
#include "bench/peers/arguments.hpp"
#include "experiment/run/simulation.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "io/problems/read_problem.hpp"
#include "problems/sat/quiet_rules.hpp"
#include "problems/sat/quiet_wiring.hpp"
#include "problems/sat/sat_kind.hpp"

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

class TrialSystem final : public System {
 public:
  explicit TrialSystem(Variant variant) : System({"trial", {&sat_kind()}, ""}), variant_(variant) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return quiet_sat_size(task.problem.as<Cnf>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_quiet_sat(task.problem.as<Cnf>());
  }
  [[nodiscard]] Program program(const ModelOptions& /*options*/,
                                const std::vector<Word>& /*rule_data*/) const override {
    return program_of(TrialVariable{{}, variant_.answers_late}, TrialClause{{}, variant_.source});
  }

 private:
  Variant variant_;
};

void run(const std::vector<std::string>& words) {
  if (words.size() != 4) throw UserError("usage: phase_noise FILE.cnf VARIANT SEED FLIPS");
  const Variant variant = variant_named(words[1]);
  const std::uint64_t seed = whole_number("SEED", words[2], 0, UINT64_MAX);
  const std::uint64_t most_flips = whole_number("FLIPS", words[3], 0, UINT64_MAX);
  ModelOptions options;
  options.seed = seed;
  options.fabric.topology = Topology::kIdeal;
  const TrialSystem system(variant);
  const Task task = make_task(system, read_problem(words[0]), options, words[0]);
  if (task.problem.as<Cnf>().variables == 0)
    throw UserError(words[0], "this formula leaves nothing to search for");

  const auto transports = make_local_transports(1);
  Simulation simulation(*transports.front(), task);
  while (!simulation.is_settled() && simulation.flips().count < most_flips) simulation.step();
  fmt::print("{}\n", format_json(simulation.result()));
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
