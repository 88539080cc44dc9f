#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/sat/quiet_rules.hpp"
#include "problems/sat/quiet_wiring.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

/// Measured on random 3-SAT near the threshold, late in the search.
constexpr double kWakingShare = 0.05;

class QuietSatSystem final : public System {
 public:
  QuietSatSystem()
      : System({.name = "sat-quiet",
                .inputs = {&sat_kind()},
                .summary = "Our network for large and hard formulas: probSAT among nodes that sleep until "
                           "there is news.",
                .parameters = {repeat_parameter()},
                .takes_fixed = true}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return quiet_sat_size(task.problem.as<Cnf>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_quiet_sat(task.problem.as<Cnf>());
  }

  [[nodiscard]] Doorway doorway(const Task& task) const override {
    return doorway_of_variables(task, 2, QuietVariable::kSetFalse);
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    const std::uint16_t repeat = repeat_for(options);
    Program program = program_of(QuietVariable{{}, repeat}, QuietClause{{}, repeat, {}});
    if (repeat == 0) program.waking_share = kWakingShare;
    return program;
  }
};

}  // namespace

std::unique_ptr<Solver> quiet_sat_system() {
  return std::make_unique<QuietSatSystem>();
}

}  // namespace oscillon
