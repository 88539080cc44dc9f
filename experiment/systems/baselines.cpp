#include <cmath>

#include "experiment/systems/annealing.hpp"
#include "experiment/systems/baseline.hpp"
#include "experiment/systems/built_in.hpp"
#include "problems/quadratic/annealer.hpp"
#include "problems/quadratic/quadratic.hpp"
#include "problems/sat/local_search.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

Parameter restart_parameter() {
  return {"restart", 0, 0, kLargestCount, "draw all values anew after this many flips; 0 never does"};
}

class SatBaseline : public FlipBaseline {
 public:
  SatBaseline(std::string name, const std::string& title, std::vector<Parameter> parameters)
      : FlipBaseline(
            {.name = std::move(name),
             .inputs = {&sat_kind()},
             .summary = "Sequential " + title + ", as a baseline. It is no network, and its cycle is a flip.",
             .parameters = std::move(parameters),
             .takes_fixed = true}) {}

  [[nodiscard]] double bytes(const Task& task) const override {
    const auto& cnf = task.problem.as<Cnf>();
    return 44.0 * cnf.variables + 16.0 * cnf.clauses.size() +
           8.0 * static_cast<double>(cnf.clauses.items.size());
  }

 protected:
  static SearchSetup setup_of(const Task& task, std::span<const Value> start, double restart) {
    return {task.problem.as<Cnf>(), start, task.options.seed, static_cast<std::uint64_t>(std::ceil(restart)),
            task.fixed};
  }
};

class ProbSatBaseline final : public SatBaseline {
 public:
  ProbSatBaseline()
      : SatBaseline(
            "probsat", "probSAT",
            {fraction("base", 0, 0, 10,
                      "exponential weights base^-breaks, as in the papers with 2.06; 0 takes tuned ones"),
             restart_parameter()}) {}

  void check_options(const ModelOptions& options) const override {
    if (const double base = options.params.at("base"); base > 0 && base < 1)
      throw UserError("--param base: must be 0, or at least 1");
  }

  [[nodiscard]] std::unique_ptr<Search> search(const Task& task,
                                               std::span<const Value> start) const override {
    const double base = task.options.params.at("base");
    return make_probsat(setup_of(task, start, task.options.params.at("restart")),
                        base == 0 ? BreakWeights() : BreakWeights(base));
  }
};

class WalkSatBaseline final : public SatBaseline {
 public:
  WalkSatBaseline()
      : SatBaseline("walksat", "WalkSAT",
                    {fraction("noise", 0.567, 0, 1, "the chance of a random flip where none is harmless"),
                     restart_parameter()}) {}

  [[nodiscard]] std::unique_ptr<Search> search(const Task& task,
                                               std::span<const Value> start) const override {
    const auto& params = task.options.params;
    return make_walksat(setup_of(task, start, params.at("restart")), params.at("noise"));
  }
};

class GSatBaseline final : public SatBaseline {
 public:
  GSatBaseline()
      : SatBaseline(
            "gsat", "GSAT",
            {fraction("patience", 10, 0, 1e9,
                      "draw all values anew after this many flips for each variable; 0 never does")}) {}

  [[nodiscard]] std::unique_ptr<Search> search(const Task& task,
                                               std::span<const Value> start) const override {
    return make_gsat(
        setup_of(task, start, task.options.params.at("patience") * static_cast<double>(start.size())));
  }
};

class AnnealBaseline final : public SweepBaseline {
 public:
  AnnealBaseline()
      : SweepBaseline(
            {.name = "anneal",
             .inputs = annealed_kinds(),
             .summary = "Sequential annealing, as a baseline. It is no network, and its cycle is a sweep.",
             .parameters = annealing_parameters(),
             .takes_fixed = true}) {}

  [[nodiscard]] double bytes(const Task& task) const override {
    const auto& quadratic = task.problem.as<Quadratic>();
    return 64.0 * quadratic.variables + 48.0 * static_cast<double>(quadratic.pairs.size());
  }
  [[nodiscard]] std::string warning_without_limit(const ModelOptions& options) const override {
    return warning_of_endless_anneals(options);
  }

  [[nodiscard]] std::unique_ptr<Sweeper> sweeper(const Task& task,
                                                 std::span<const Value> start) const override {
    const Couplings couplings = free_couplings(task);
    const ModelOptions& options = task.options;
    return make_annealer(couplings, {adjusted(temperatures_for(couplings), options), first_anneal(options),
                                     options.seed, start});
  }
};

}  // namespace

std::unique_ptr<Solver> anneal_baseline() {
  return std::make_unique<AnnealBaseline>();
}

std::unique_ptr<Solver> probsat_baseline() {
  return std::make_unique<ProbSatBaseline>();
}

std::unique_ptr<Solver> walksat_baseline() {
  return std::make_unique<WalkSatBaseline>();
}

std::unique_ptr<Solver> gsat_baseline() {
  return std::make_unique<GSatBaseline>();
}

}  // namespace oscillon
