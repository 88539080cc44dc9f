#include "experiment/systems/built_in.hpp"
#include "experiment/systems/networks/growing.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/sat/paper_rules.hpp"
#include "problems/sat/paper_wiring.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

constexpr NodeId kLeastVariablesToStall = 500;

class SatSystem final : public System {
 public:
  SatSystem()
      : System({.name = "sat",
                .inputs = {&sat_kind()},
                .summary = "The journal paper's network of variables and clauses, after probSAT.",
                .parameters = {{"skip", 3, 0, SatClause::kMaxSkip,
                                "a clause leaves out every skip-th break event; 0 sends all"},
                               {"restart", 0, 0, kLargestCount,
                                "flip every variable after this many flips; 0 never does"}},
                .takes_additions = true,
                .takes_fixed = true}) {}

  [[nodiscard]] HubCost hub_cost(const ModelOptions& /*options*/) const override { return {1.0 / 6, true}; }
  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return sat_size(joined(task.problem, task.additions).as<Cnf>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return task.additions.empty() ? wire_sat(task.problem.as<Cnf>())
                                  : wire_growing_sat(task.problem, task.additions);
  }

  [[nodiscard]] Doorway doorway(const Task& task) const override {
    return doorway_of_variables(task, SatVariable::kFlip);
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    const auto skip = static_cast<std::uint32_t>(options.params.at("skip"));
    Program program = options.added_files.empty() ? program_of(SatVariable{}, SatClause{{}, skip})
                                                  : growing_sat_program(skip);
    program.restart_input = SatVariable::kFlip;
    program.restart_flips = static_cast<std::uint64_t>(options.params.at("restart"));
    if (options.added_files.empty())
      program.advice_on_stall = "`--system sat-quiet` solves far larger and harder formulas";
    program.least_variables_for_advice = kLeastVariablesToStall;
    return program;
  }
};

}  // namespace

std::unique_ptr<Solver> sat_system() {
  return std::make_unique<SatSystem>();
}

}  // namespace oscillon
