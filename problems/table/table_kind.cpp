#include "problems/table/table_kind.hpp"

#include "problems/table/port_goal.hpp"

namespace oscillon {
namespace {

class TableKind final : public ProblemKind {
 public:
  TableKind()
      : ProblemKind({.name = "table",
                     .description = "a network file",
                     .plural = "network files",
                     .costs = Costs::kNone,
                     .counts_emissions = true,
                     .is_network = true}) {}

  [[nodiscard]] std::vector<std::string> node_names(const Problem& problem) const override {
    std::vector<std::string> names;
    for (const TableNode& node : problem.as<TableNetwork>().nodes) names.push_back(node.name);
    return names;
  }

  [[nodiscard]] std::unique_ptr<Goal> goal(const GoalSetup& setup) const override {
    return std::make_unique<PortGoal>(setup);
  }
};

}  // namespace

const ProblemKind& table_kind() {
  static const TableKind kind;
  return kind;
}

const ProblemKind& usual_kind(const TableNetwork& /*network*/) {
  return table_kind();
}

}  // namespace oscillon
