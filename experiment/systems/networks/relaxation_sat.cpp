#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/sat/relaxation_rules.hpp"
#include "problems/sat/relaxation_wiring.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

constexpr double kClockedProbability = 0.05;
constexpr double kAsynchronousProbability = 0.2;
/// The false clauses and their variables, on random 3-SAT near the threshold.
constexpr double kWakingShare = 0.05;

bool clocks_variables(const ModelOptions& options) {
  return options.choices.at("mode") != "asynchronous";
}

bool clocks_clauses(const ModelOptions& options) {
  return options.choices.at("mode") == "synchronous";
}

std::vector<Parameter> parameters() {
  Parameter probability =
      fraction("probability", kClockedProbability, 0, 1,
               "the chance that a false clause toggles each variable; by default 0.2 if asynchronous");
  probability.default_for = [](const ModelOptions& options) {
    return clocks_variables(options) ? kClockedProbability : kAsynchronousProbability;
  };
  return {
      choice("mode", {"synchronous", "asynchronous", "partial"},
             "all nodes share a clock, none, or the variables"),
      probability,
      fraction("cooling", 0, 0, 1e9, "the cycles in which that chance falls by a factor of e; 0 keeps it"),
      {"restart", 0, 0, kLargestCount, "draw all values anew and reheat every so many cycles; 0 never does"}};
}

class RelaxationSatSystem final : public System {
 public:
  RelaxationSatSystem()
      : System({.name = "sat-relaxation",
                .inputs = {&sat_kind()},
                .summary = "The relaxation circuit, in which false clauses toggle their variables at random.",
                .parameters = parameters(),
                .takes_fixed = true}) {}

  [[nodiscard]] HubCost hub_cost(const ModelOptions& options) const override {
    return {clocks_variables(options) ? 0 : 1.0 / 8};
  }
  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return relaxation_size(task.problem.as<Cnf>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_relaxation(task.problem.as<Cnf>());
  }

  [[nodiscard]] Doorway doorway(const Task& task) const override {
    return doorway_of_variables(task, 1, RelaxationVariable::kRestart);
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    const RelaxationVariable variable{{}, clocks_variables(options), chance_of_mishap(options) > 0};
    const RelaxationClause clause{
        {}, clocks_clauses(options), options.params.at("probability"), options.params.at("cooling")};
    Program program = program_of(variable, clause);
    program.restart_input = RelaxationVariable::kRestart;
    program.restart_cycles = static_cast<Cycle>(options.params.at("restart"));
    if (!variable.repeats && clause.cooling == 0) program.waking_share = kWakingShare;
    return program;
  }

  void check_run(const RunConditions& run) const override {
    const std::string subject = "sat-relaxation with mode=" + run.options.choices.at("mode");
    if (clocks_clauses(run.options)) require_phases(subject, 2, run);
    if (clocks_variables(run.options)) require_clock(subject, run.options);
  }
};

}  // namespace

std::unique_ptr<Solver> relaxation_sat_system() {
  return std::make_unique<RelaxationSatSystem>();
}

}  // namespace oscillon
