#include <fmt/format.h>

#include <array>
#include <bit>

#include "experiment/systems/annealing.hpp"
#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/rhythms.hpp"
#include "problems/quadratic/spin_wiring.hpp"

namespace oscillon {
namespace {

/// What a compiled file keeps of the weights.
struct SpinData {
  Temperatures temperatures;
  std::uint64_t pairs;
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

/// Among very many weights, a few are always tiny.
constexpr double kMostRoundedAwayInSilence = 0.001;

std::string caution_of_rounding(const SpinData& data) {
  if (static_cast<double>(data.links_rounded_away) <=
      kMostRoundedAwayInSilence * static_cast<double>(data.pairs))
    return "";
  return fmt::format(
      "ising takes no notice of {} of the {} weights, which are too small beside the largest for a node's "
      "field; --system anneal has a wider one",
      data.links_rounded_away, data.pairs);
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
    const auto words = std::bit_cast<SpinWords>(SpinData{spin_temperatures(couplings),
                                                         task.problem.as<Quadratic>().pairs.size(),
                                                         links_rounded_away(couplings)});
    return {words.begin(), words.end()};
  }

  [[nodiscard]] std::string caution_after(const ModelOptions& options, double degree,
                                          double flight) const override {
    if (degree * flight < kUnheardTicksOfHerds) return "";
    return fmt::format(
        "events took {:.3g} cycles on average, which is long for nodes with {:.3g} neighbours: they may have "
        "flipped in herds, far from the best; {}",
        flight, degree, options.delay >= flight ? "lower --delay" : "raise --cycle-ns");
  }

  [[nodiscard]] Doorway doorway(const Task& task) const override {
    return doorway_of_variables(task, 1, Spin::kCue);
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& rule_data) const override {
    const SpinData data = spin_data_in(rule_data);
    const Cycle cycles = first_anneal(options);
    const double slowest = std::max(slowest_frequency(options.oscillators, cycles), kSlowestAwaited);
    Program program = program_of(make_spin(adjusted(data.temperatures, options),
                                           static_cast<double>(cycles) * slowest, repeat_for(options)));
    program.restart_input = Spin::kCue;
    program.restart_cycles = cycles;
    program.doubles_restart_cycles = true;
    program.warning_without_limit = warning_of_endless_anneals(options);
    program.caution = caution_of_rounding(data);
    return program;
  }
};

}  // namespace

std::unique_ptr<Solver> ising_system() {
  return std::make_unique<IsingSystem>();
}

}  // namespace oscillon
