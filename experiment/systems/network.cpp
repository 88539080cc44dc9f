#include "experiment/systems/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/table/table_rule.hpp"
#include "problems/table/table_wiring.hpp"

namespace oscillon {

System network_system() {
  return {
      .name = "network",
      .input = ProblemKind::kTable,
      .summary = "Nodes that you define by the tables f and g, for `oscillon run`.",
      .parameters = {},
      .size = [](const Problem& problem,
                 const ModelOptions&) { return tables_size(std::get<TableNetwork>(problem)); },
      .wire = [](const Problem& problem) { return wire_tables(std::get<TableNetwork>(problem)); },
      .rule_data = [](const Problem& problem) { return pack_tables(std::get<TableNetwork>(problem)); },
      .program =
          [](const ModelOptions&, const std::vector<Word>& data) {
            return program_of(TableRule{{}, data});
          },
  };
}

}  // namespace oscillon
