#include "actors/kernel/kernel.hpp"
#include "experiment/systems.hpp"
#include "problems/coloring/paper_rule.hpp"
#include "problems/coloring/paper_wiring.hpp"
#include "problems/sat/paper_rules.hpp"
#include "problems/sat/paper_wiring.hpp"
#include "problems/table/table_rule.hpp"
#include "problems/table/table_wiring.hpp"

namespace oscillon {
namespace {

template <Rule... Rules>
Program program_of(Rules... rules) {
  auto rule_set = std::make_unique<RuleSet<Rules...>>(std::move(rules)...);
  ShardFactory make_shard = kernel_for(*rule_set);
  return {std::move(rule_set), std::move(make_shard)};
}

System sat() {
  return {
      .name = "sat",
      .input = ProblemKind::kCnf,
      .summary = "The journal paper's network of variables and clauses, after probSAT.",
      .parameters = {{"skip", 3, SatClause::kMaxSkip,
                      "a clause leaves out every skip-th break event; 0 sends all"},
                     {"restart", 0, std::uint64_t{1} << 53,
                      "flip every variable after this many flips; 0 never does"}},
      .size = [](const Problem& problem, const ModelOptions&) { return sat_size(std::get<Cnf>(problem)); },
      .wire = [](const Problem& problem) { return wire_sat(std::get<Cnf>(problem)); },
      .rule_data = nullptr,
      .program =
          [](const ModelOptions& options, const std::vector<Word>&) {
            const auto skip = static_cast<std::uint32_t>(options.params.at("skip"));
            Program program = program_of(SatVariable{}, SatClause{{}, skip});
            program.restart_input = SatVariable::kFlip;
            program.restart_flips = static_cast<std::uint64_t>(options.params.at("restart"));
            return program;
          },
  };
}

System coloring() {
  return {
      .name = "coloring",
      .input = ProblemKind::kGraph,
      .summary = "The journal paper's network with a node for each vertex. Needs --colors.",
      .parameters = {},
      .size =
          [](const Problem& problem, const ModelOptions& options) {
            return coloring_size(std::get<Graph>(problem), options.colors);
          },
      .wire = [](const Problem& problem) { return wire_coloring(std::get<Graph>(problem)); },
      .rule_data = nullptr,
      .program =
          [](const ModelOptions& options, const std::vector<Word>&) {
            return program_of(ColoringVertex{{}, options.colors});
          },
  };
}

System tables() {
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

}  // namespace

const std::vector<System>& all_systems() {
  static const std::vector<System> systems{sat(), coloring(), tables()};
  return systems;
}

}  // namespace oscillon
