#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/sat/complete_rules.hpp"
#include "problems/sat/complete_wiring.hpp"
#include "problems/sat/proof_goal.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

[[noreturn]] void refuse_delivery(const std::string& cause) {
  throw UserError("the system sat-complete needs instant delivery, and could give a wrong answer " + cause);
}

class CompleteSatSystem final : public System {
 public:
  CompleteSatSystem()
      : System({.name = "sat-complete",
                .inputs = {&sat_kind()},
                .summary = "Our complete network: it finds a solution, or proves that there is none.",
                .takes_fixed = true,
                .wants_ideal_fabric = true}) {}

  [[nodiscard]] HubCost hub_cost(const ModelOptions& /*options*/) const override { return {1.0 / 6}; }
  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return complete_sat_size(task.problem.as<Cnf>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_complete_sat(task.problem.as<Cnf>());
  }

  [[nodiscard]] Program program(const ModelOptions& /*options*/,
                                const std::vector<Word>& /*rule_data*/) const override {
    return program_of(CompleteVariable{}, CompleteClause{}, ProofNode{});
  }

  void check_options(const ModelOptions& options) const override {
    if (options.delay > 0) refuse_delivery("with --delay");
    if (options.loss > 0) refuse_delivery("with --loss");
  }

  void check_task(const Task& task) const override {
    const std::uint64_t nodes = task.size().nodes;
    if (fabric_is_instant(task.options, nodes)) return;
    refuse_delivery("on this fabric, where events among its " + std::to_string(nodes) +
                    " nodes would pass a router; use --fabric ideal");
  }

  void check_engine(EngineKind engine) const override {
    if (engine != EngineKind::kRealtime) return;
    throw UserError(
        "the system sat-complete needs instant delivery, but on --engine realtime every event takes time; "
        "use --engine virtual");
  }

  [[nodiscard]] std::unique_ptr<Goal> goal(const GoalSetup& setup) const override {
    return std::make_unique<ProofGoal>(setup);
  }
};

}  // namespace

std::unique_ptr<Solver> complete_sat_system() {
  return std::make_unique<CompleteSatSystem>();
}

}  // namespace oscillon
