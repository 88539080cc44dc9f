#include "experiment/systems/annealing.hpp"

#include <algorithm>
#include <iterator>

#include "problems/quadratic/quadratic_kind.hpp"

namespace oscillon {
namespace {

constexpr Cycle kUsualAnneal = 1000;
constexpr Cycle kLongestFirstAnneal = 1'000'000'000;

double anneal_for(const ModelOptions& options) {
  const Cycle cycles = options.cycles.value_or(0);
  return static_cast<double>(cycles == 0 ? kUsualAnneal : std::min(cycles, kLongestFirstAnneal));
}

}  // namespace

std::vector<const ProblemKind*> annealed_kinds() {
  return {&maxcut_kind(), &qubo_kind(), &independent_set_kind()};
}

std::vector<Parameter> annealing_parameters(std::vector<Parameter> more) {
  std::vector<Parameter> parameters{
      {.name = "anneal",
       .default_value = kUsualAnneal,
       .least = 1,
       .most = kLongestFirstAnneal,
       .meaning = "the cycles of the first anneal, by default --cycles if given; each next is twice as long",
       .default_for = anneal_for},
      fraction("hot", 1, 1e-6, 1e6, "multiplies the first temperature, which comes from the weights"),
      fraction("cold", 1, 1e-6, 1e6, "multiplies the last temperature likewise")};
  std::ranges::move(more, std::back_inserter(parameters));
  return parameters;
}

Cycle first_anneal(const ModelOptions& options) {
  return static_cast<Cycle>(options.params.at("anneal"));
}

Temperatures adjusted(Temperatures temperatures, const ModelOptions& options) {
  return {temperatures.hot * options.params.at("hot"), temperatures.cold * options.params.at("cold")};
}

Couplings free_couplings(const Task& task) {
  Couplings couplings = QuadraticKind::of(task.problem).couplings(task.problem);
  couplings.fix(task.fixed);
  return couplings;
}

std::string warning_of_endless_anneals(const ModelOptions& options) {
  if (options.target && !options.keep_going) return "";
  return "this anneals again and again until Ctrl-C; to set a limit, give --cycles, --time-limit or --target";
}

}  // namespace oscillon
