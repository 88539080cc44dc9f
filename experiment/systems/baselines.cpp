#include "experiment/systems/table.hpp"
#include "problems/sat/local_search.hpp"

namespace oscillon {
namespace {

using Start = std::span<const Value>;

Parameter restart_parameter() {
  return {"restart", 0, 0, kLargestCount, "draw all values anew after this many flips; 0 never does"};
}

SearchSetup setup_of(const Problem& problem, Start start, const ModelOptions& options, double restart) {
  return {std::get<Cnf>(problem), start, options.seed, static_cast<std::uint64_t>(std::ceil(restart))};
}

System baseline(const std::string& name, const std::string& title, std::vector<Parameter> parameters,
                decltype(System::search) search) {
  return {.name = name,
          .input = ProblemKind::kCnf,
          .summary = "Sequential " + title + ", as a baseline. It is no network, and its cycle is a flip.",
          .parameters = std::move(parameters),
          .size = nullptr,
          .wire = nullptr,
          .rule_data = nullptr,
          .program = nullptr,
          .search = search};
}

}  // namespace

System probsat_system() {
  const auto search = [](const Problem& problem, Start start, const ModelOptions& options) {
    const double base = options.params.at("base");
    return make_probsat(setup_of(problem, start, options, options.params.at("restart")),
                        base == 0 ? BreakWeights() : BreakWeights(base));
  };
  System system =
      baseline("probsat", "probSAT",
               {fraction("base", 0, 0, 10,
                         "exponential weights base^-breaks, as in the papers with 2.06; 0 takes tuned ones"),
                restart_parameter()},
               search);
  system.check_options = [](const ModelOptions& options) {
    if (const double base = options.params.at("base"); base > 0 && base < 1)
      throw UserError("--param base: must be 0, or at least 1");
  };
  return system;
}

System walksat_system() {
  const auto search = [](const Problem& problem, Start start, const ModelOptions& options) {
    return make_walksat(setup_of(problem, start, options, options.params.at("restart")),
                        options.params.at("noise"));
  };
  return baseline("walksat", "WalkSAT",
                  {fraction("noise", 0.567, 0, 1, "the chance of a random flip where none is harmless"),
                   restart_parameter()},
                  search);
}

System gsat_system() {
  const auto search = [](const Problem& problem, Start start, const ModelOptions& options) {
    const double restart = options.params.at("patience") * static_cast<double>(start.size());
    return make_gsat(setup_of(problem, start, options, restart));
  };
  return baseline("gsat", "GSAT",
                  {fraction("patience", 10, 0, 1e9,
                            "draw all values anew after this many flips for each variable; 0 never does")},
                  search);
}

}  // namespace oscillon
