#include "experiment/systems/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <set>

#include "experiment/systems/baseline.hpp"
#include "experiment/systems/built_in.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

struct Catalogue {
  Catalogue() {
    for (const auto make : kBuiltInSolvers) listed.push_back(ours.emplace_back(make()).get());
  }

  [[nodiscard]] bool gives_way(const Solver* earlier, Namesake namesake) const {
    if (std::ranges::count(ours, earlier, &std::unique_ptr<Solver>::get) == 0)
      return namesake == Namesake::kReplace;
    return std::ranges::count(kYieldedNames, earlier->name()) != 0;
  }

  /// Python may add one while another thread starts a run.
  std::mutex changing;
  std::vector<std::unique_ptr<Solver>> ours;
  std::set<std::shared_ptr<const Solver>> added;
  std::vector<const Solver*> listed;
};

Catalogue& catalogue() {
  static Catalogue only;
  return only;
}

}  // namespace

std::vector<const Solver*> all_solvers() {
  const std::scoped_lock lock(catalogue().changing);
  return catalogue().listed;
}

const Solver* find_solver(const std::string& name) {
  const std::vector<const Solver*> solvers = all_solvers();
  const auto found = std::ranges::find(solvers, name, &Solver::name);
  return found == solvers.end() ? nullptr : *found;
}

void add_solver(const std::shared_ptr<const Solver>& solver, Namesake namesake) {
  Catalogue& all = catalogue();
  const std::scoped_lock lock(all.changing);
  const std::string& name = solver->name();
  if (const auto earlier = std::ranges::find(all.listed, name, &Solver::name); earlier != all.listed.end()) {
    if (!all.gives_way(*earlier, namesake))
      throw UserError(fmt::format("system {}: this name is taken", name));
    all.listed.erase(earlier);
  }
  for (const char* prefix : kKeptPrefixes) {
    if (name.starts_with(prefix))
      throw UserError(
          fmt::format("system {}: names that start with {} are kept for oscillon's own", name, prefix));
  }
  all.added.insert(solver);
  all.listed.push_back(solver.get());
}

const Solver& solver_named(const std::string& name) {
  if (const Solver* solver = find_solver(name)) return *solver;
  throw UserError(fmt::format("--system {}: there is no such system; there are {}, and those of a --plugin",
                              name, solver_names([](const Solver& /*solver*/) { return true; })));
}

const Solver* default_solver(const ProblemKind& input) {
  const Solver* chosen = nullptr;
  for (const Solver* solver : all_solvers()) {
    const std::vector<const ProblemKind*>& inputs = solver->facts().inputs;
    if (names_baseline(solver->name()) || std::ranges::count(inputs, &input) == 0) continue;
    if (inputs.front() == &input) return solver;
    if (chosen == nullptr) chosen = solver;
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
  for (const Solver* solver : all_solvers()) {
    if (passes(*solver)) names += (names.empty() ? "" : ", ") + solver->name();
  }
  return names;
}

}  // namespace oscillon
