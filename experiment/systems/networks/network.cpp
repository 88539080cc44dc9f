#include "experiment/systems/built_in.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/table/table_kind.hpp"
#include "problems/table/table_rule.hpp"
#include "problems/table/table_wiring.hpp"

namespace oscillon {
namespace {

class NetworkSystem final : public System {
 public:
  NetworkSystem()
      : System({.name = "network",
                .inputs = {&table_kind()},
                .summary = "Nodes that you define by the tables f and g, for `oscillon run`.",
                .parameters = {budget_parameter()}}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return tables_size(task.problem.as<TableNetwork>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_tables(task.problem.as<TableNetwork>());
  }

  [[nodiscard]] Doorway doorway(const Task& task) const override {
    return [problem = task.problem](NodeId node, Port asked) {
      const auto& network = problem.as<TableNetwork>();
      const NodeType& type = network.types[network.nodes[node].type];
      require_input(node, asked, static_cast<Port>(type.next.size() / type.states - 1));
      return asked;
    };
  }

  [[nodiscard]] Program program(const ModelOptions& options, const std::vector<Word>& data) const override {
    Program program = program_of(TableRule{{}, data});
    program.budget_factor = static_cast<std::uint64_t>(options.params.at("budget"));
    return program;
  }

  [[nodiscard]] std::vector<Word> rule_data(const Task& task) const override {
    return pack_tables(task.problem.as<TableNetwork>());
  }
};

}  // namespace

std::unique_ptr<Solver> network_system() {
  return std::make_unique<NetworkSystem>();
}

}  // namespace oscillon
