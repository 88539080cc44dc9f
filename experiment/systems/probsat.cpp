#include "problems/sat/probsat.hpp"

#include "experiment/systems/table.hpp"

namespace oscillon {

System probsat_system() {
  return {
      .name = "probsat",
      .input = ProblemKind::kCnf,
      .summary = "Sequential probSAT, as a baseline. It is no network, and its cycle is a flip.",
      .parameters = {},
      .size = nullptr,
      .wire = nullptr,
      .rule_data = nullptr,
      .program = nullptr,
      .search =
          [](const Problem& problem, std::span<const Value> start, const ModelOptions& options) {
            return make_probsat(std::get<Cnf>(problem), start, options.seed);
          },
  };
}

}  // namespace oscillon
