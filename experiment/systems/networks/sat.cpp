#include "experiment/systems/networks/growing.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/sat/paper_rules.hpp"
#include "problems/sat/paper_wiring.hpp"

namespace oscillon {

System sat_system() {
  return {
      .name = "sat",
      .input = ProblemKind::kCnf,
      .summary = "The journal paper's network of variables and clauses, after probSAT.",
      .parameters = {{"skip", 3, 0, SatClause::kMaxSkip,
                      "a clause leaves out every skip-th break event; 0 sends all"},
                     {"restart", 0, 0, kLargestCount,
                      "flip every variable after this many flips; 0 never does"}},
      .size = [](const Problem& problem, const ModelOptions&) { return sat_size(std::get<Cnf>(problem)); },
      .wire = [](const Problem& problem, const ModelOptions&) { return wire_sat(std::get<Cnf>(problem)); },
      .rule_data = nullptr,
      .program =
          [](const ModelOptions& options, const std::vector<Word>&) {
            const auto skip = static_cast<std::uint32_t>(options.params.at("skip"));
            Program program = options.added_files.empty() ? program_of(SatVariable{}, SatClause{{}, skip})
                                                          : growing_sat_program(skip);
            program.restart_input = SatVariable::kFlip;
            program.restart_flips = static_cast<std::uint64_t>(options.params.at("restart"));
            if (options.added_files.empty())
              program.advice_on_stall = "`--system sat-quiet` solves far larger and harder formulas";
            return program;
          },
      .wire_growing = wire_growing_sat,
  };
}

}  // namespace oscillon
