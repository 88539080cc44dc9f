#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/table/table_rule.hpp"
#include "problems/table/table_wiring.hpp"

namespace oscillon {

System network_system() {
  return {
      .name = "network",
      .input = ProblemKind::kTable,
      .summary = "Nodes that you define by the tables f and g, for `oscillon run`.",
      .parameters = {{"budget", 1, 1, 1'000'000,
                      "multiplies what nodes may emit in a cycle in reply to events"}},
      .size = [](const Problem& problem,
                 const ModelOptions&) { return tables_size(std::get<TableNetwork>(problem)); },
      .wire = [](const Problem& problem,
                 const ModelOptions&) { return wire_tables(std::get<TableNetwork>(problem)); },
      .rule_data = [](const Problem& problem) { return pack_tables(std::get<TableNetwork>(problem)); },
      .program =
          [](const ModelOptions& options, const std::vector<Word>& data) {
            Program program = program_of(TableRule{{}, data});
            program.budget_factor = static_cast<std::uint64_t>(options.params.at("budget"));
            return program;
          },
  };
}

}  // namespace oscillon
