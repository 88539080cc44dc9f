#include "experiment/systems/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "experiment/systems/baseline.hpp"
#include "experiment/systems/built_in.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::vector<std::unique_ptr<Solver>>& catalogue() {
  static auto solvers = [] {
    std::vector<std::unique_ptr<Solver>> built_in(kBuiltInSolvers.size());
    std::ranges::transform(kBuiltInSolvers, built_in.begin(), [](auto make) { return make(); });
    return built_in;
  }();
  return solvers;
}

}  // namespace

const std::vector<std::unique_ptr<Solver>>& all_solvers() {
  return catalogue();
}

const Solver* find_solver(const std::string& name) {
  const auto found = std::ranges::find(catalogue(), name, &Solver::name);
  return found == catalogue().end() ? nullptr : found->get();
}

void add_solver(std::unique_ptr<Solver> solver) {
  const std::string& name = solver->name();
  static std::set<std::string> still_ours(kYieldedNames.begin(), kYieldedNames.end());
  if (still_ours.erase(name) != 0)
    std::erase_if(catalogue(), [&](const auto& ours) { return ours->name() == name; });
  if (find_solver(name) != nullptr) throw UserError(fmt::format("system {}: this name is taken", name));
  for (const char* prefix : kKeptPrefixes) {
    if (name.starts_with(prefix))
      throw UserError(
          fmt::format("system {}: names that start with {} are kept for oscillon's own", name, prefix));
  }
  catalogue().push_back(std::move(solver));
}

const Solver& solver_named(const std::string& name) {
  if (const Solver* solver = find_solver(name)) return *solver;
  throw UserError(fmt::format("--system {}: there is no such system; there are {}", name,
                              solver_names([](const Solver& /*solver*/) { return true; })));
}

const Solver* default_solver(const ProblemKind& input) {
  const Solver* chosen = nullptr;
  for (const auto& solver : catalogue()) {
    const std::vector<const ProblemKind*>& inputs = solver->facts().inputs;
    if (names_baseline(solver->name()) || std::ranges::count(inputs, &input) == 0) continue;
    if (inputs.front() == &input) return solver.get();
    if (chosen == nullptr) chosen = solver.get();
  }
  return chosen;
}

const Solver& solver_for(const ProblemKind& input, const std::string& name) {
  if (!name.empty()) return solver_named(name);
  if (const Solver* solver = default_solver(input)) return *solver;
  throw UserError("no system here is the default for " + input.facts().description +
                  "; see `oscillon systems`");
}

bool names_baseline(const std::string& name) {
  return dynamic_cast<const Baseline*>(find_solver(name)) != nullptr;
}

std::string solver_names(bool (*passes)(const Solver&)) {
  std::string names;
  for (const auto& solver : catalogue()) {
    if (passes(*solver)) names += (names.empty() ? "" : ", ") + solver->name();
  }
  return names;
}

}  // namespace oscillon
