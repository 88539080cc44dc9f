#include <fmt/core.h>

#include <array>
#include <bit>

#include "experiment/systems/annealing.hpp"
#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/quadratic/spin_wiring.hpp"

namespace oscillon {
namespace {

/// What a compiled file keeps of the weights.
struct SpinData {
  Temperatures temperatures;
  std::uint64_t links_rounded_away;
};

using SpinWords = std::array<Word, sizeof(SpinData) / sizeof(Word)>;

SpinData spin_data_in(const std::vector<Word>& rule_data) {
  SpinWords words{};
  if (rule_data.size() != words.size()) throw UserError("the compiled network lacks its temperatures");
  std::ranges::copy(rule_data, words.begin());
  return std::bit_cast<SpinData>(words);
}

/// From this many ticks of its neighbours that a node has yet to hear of, they begin to flip in herds.
constexpr double kUnheardTicksOfHerds = 5;

/// Empty unless the longest flight is that long.
std::string caution_of_herds(const ModelOptions& options, const NetworkSize& size) {
  const double degree =
      static_cast<double>(size.targets) / static_cast<double>(std::max<std::uint64_t>(size.nodes, 1));
  const double flight =
      static_cast<double>(flights_of(options, options.tiles_for(size.nodes)).longest_flight()) /
      static_cast<double>(options.oscillators.cycle);
  if (degree * flight < kUnheardTicksOfHerds) return "";
  return fmt::format(
      "an event may take {:.3g} cycles, which is long for nodes with {:.3g} neighbours: they may flip in "
      "herds "
      "and end far from the best; {}",
      flight, degree, options.delay >= flight / 2 ? "lower --delay" : "raise --cycle-ns");
}

/// Nodes slower than this may end an anneal warm, so that the others need not hurry.
constexpr double kSlowestAwaited = 0.5;

class IsingSystem final : public System {
 public:
  IsingSystem()
      : System({.name = "ising",
                .inputs = annealed_kinds(),
                .summary = "Our annealing network: a node for each variable, which speaks when it flips.",
                .parameters = annealing_parameters({repeat_parameter()}),
                .takes_fixed = true}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return spins_size(task.problem.as<Quadratic>());
  }
  [[nodiscard]] Network wire(const Task& task) const override { return wire_spins(free_couplings(task)); }

  [[nodiscard]] std::vector<Word> rule_data(const Task& task) const override {
    const Couplings couplings = free_couplings(task);
    const auto words =
        std::bit_cast<SpinWords>(SpinData{spin_temperatures(couplings), links_rounded_away(couplings)});
    return {words.begin(), words.end()};
  }

  [[nodiscard]] std::vector<std::string> cautions(const Task& task) const override {
    std::vector<std::string> all;
    if (const std::uint64_t lost = spin_data_in(task.rule_data()).links_rounded_away; lost > 0) {
      all.push_back(fmt::format(
          "{} weights are too small beside the largest for a node's field, so ising takes no notice of them; "
          "--system anneal has a wider one",
          lost));
    }
    if (std::string herds = caution_of_herds(task.options, task.size()); !herds.empty())
      all.push_back(std::move(herds));
    return all;
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& rule_data) const override {
    const Cycle cycles = first_anneal(options);
    const double slowest = std::max(1 - options.oscillators.spread, kSlowestAwaited);
    Program program = program_of(make_spin(adjusted(spin_data_in(rule_data).temperatures, options),
                                           static_cast<double>(cycles) * slowest, repeat_for(options)));
    program.restart_input = Spin::kCue;
    program.restart_cycles = cycles;
    program.doubles_restart_cycles = true;
    program.warning_without_limit = warning_of_endless_anneals(options);
    return program;
  }
};

}  // namespace

std::unique_ptr<Solver> ising_system() {
  return std::make_unique<IsingSystem>();
}

}  // namespace oscillon
