#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/sat/complete_rules.hpp"
#include "problems/sat/complete_wiring.hpp"

namespace oscillon {

System complete_sat_system() {
  return {
      .name = "sat-complete",
      .input = ProblemKind::kCnf,
      .summary = "Our complete network: it finds a solution, or proves that there is none.",
      .parameters = {},
      .size = [](const Problem& problem,
                 const ModelOptions&) { return complete_sat_size(std::get<Cnf>(problem)); },
      .wire = [](const Problem& problem,
                 const ModelOptions&) { return wire_complete_sat(std::get<Cnf>(problem)); },
      .rule_data = nullptr,
      .program =
          [](const ModelOptions&, const std::vector<Word>&) {
            return program_of(CompleteVariable{}, CompleteClause{}, ProofNode{});
          },
      .needs_instant_delivery = true,
  };
}

}  // namespace oscillon
