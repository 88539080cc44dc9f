#include <array>
#include <bit>

#include "experiment/systems/annealing.hpp"
#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/quadratic/quadratic_kind.hpp"
#include "problems/quadratic/spin_wiring.hpp"

namespace oscillon {
namespace {

using TemperatureWords = std::array<Word, sizeof(Temperatures) / sizeof(Word)>;

/// Nodes slower than this may end an anneal warm, so that the others need not hurry.
constexpr double kSlowestAwaited = 0.5;

Couplings couplings_of(const Task& task) {
  return QuadraticKind::of(task.problem).couplings(task.problem);
}

std::uint16_t repeat_for(const ModelOptions& options) {
  if (const double asked = options.params.at("repeat"); asked > 0) return static_cast<std::uint16_t>(asked);
  const double mishaps = chance_of_mishap(options);
  return mishaps == 0 ? 0 : static_cast<std::uint16_t>(std::clamp(0.25 / mishaps, 1.0, 64.0));
}

class IsingSystem final : public System {
 public:
  IsingSystem()
      : System({.name = "ising",
                .inputs = annealed_kinds(),
                .summary = "Our annealing network: a node for each variable, which speaks when it flips.",
                .parameters = annealing_parameters({{"repeat", 0, 0, 65535,
                     "nodes repeat themselves every so many ticks; 0 suits it to the loss and delay"}})}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return spins_size(task.problem.as<Quadratic>());
  }
  [[nodiscard]] Network wire(const Task& task) const override { return wire_spins(couplings_of(task)); }

  [[nodiscard]] std::vector<Word> rule_data(const Task& task) const override {
    const auto words = std::bit_cast<TemperatureWords>(spin_temperatures(couplings_of(task)));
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
    program.warning_without_limit = kAnnealsWithoutEnd;
    return program;
  }
};

}  // namespace

std::unique_ptr<Solver> ising_system() {
  return std::make_unique<IsingSystem>();
}

}  // namespace oscillon
