#include <array>
#include <bit>

#include "experiment/systems/annealing.hpp"
#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/quadratic/spin_wiring.hpp"

namespace oscillon {
namespace {

using TemperatureWords = std::array<Word, sizeof(Temperatures) / sizeof(Word)>;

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
    const auto words = std::bit_cast<TemperatureWords>(spin_temperatures(free_couplings(task)));
    return {words.begin(), words.end()};
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& rule_data) const override {
    TemperatureWords words{};
    if (rule_data.size() != words.size()) throw UserError("the compiled network lacks its temperatures");
    std::ranges::copy(rule_data, words.begin());
    const Cycle cycles = first_anneal(options);
    const double slowest = std::max(1 - options.oscillators.spread, kSlowestAwaited);
    Program program = program_of(make_spin(adjusted(std::bit_cast<Temperatures>(words), options),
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
