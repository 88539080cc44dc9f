#include "experiment/systems/solver.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/rhythms.hpp"
#include "model/reporting/error.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

std::string names_of(const std::vector<Parameter>& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Parameter& item : items) names.push_back(item.name);
  return names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "));
}

const Parameter& parameter_named(const Solver::Facts& system, const std::string& name) {
  const auto parameter = std::ranges::find(system.parameters, name, &Parameter::name);
  if (parameter == system.parameters.end()) {
    throw UserError(fmt::format("--param {}: the system {} has no such parameter; it has {}", name,
                                system.name, names_of(system.parameters)));
  }
  return *parameter;
}

[[noreturn]] void refuse_value(const Parameter& parameter, const auto& value) {
  const std::string expected =
      parameter.choices.empty() ? fmt::format("a {}number from {} to {}", parameter.is_whole ? "whole " : "",
                                              parameter.least, parameter.most)
                                : fmt::format("one of {}", fmt::join(parameter.choices, ", "));
  throw UserError(fmt::format("--param {}={}: must be {}", parameter.name, value, expected));
}

void complete_parameters(const Solver::Facts& system, ModelOptions& options) {
  for (const auto& [name, value] : options.params) {
    const Parameter& parameter = parameter_named(system, name);
    if (!parameter.choices.empty() || value < parameter.least || value > parameter.most ||
        (parameter.is_whole && value != std::floor(value))) {
      refuse_value(parameter, value);
    }
  }
  for (const auto& [name, word] : options.choices) {
    const Parameter& parameter = parameter_named(system, name);
    if (std::ranges::count(parameter.choices, word) == 0) refuse_value(parameter, word);
  }
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.choices.empty()) {
      options.choices.emplace(parameter.name, parameter.choices.front());
    } else {
      options.params.emplace(parameter.name, parameter.default_for != nullptr ? parameter.default_for(options)
                                                                              : parameter.default_value);
    }
  }
}

void check_fixed_and_target(const Solver::Facts& system, const ModelOptions& options) {
  const ProblemKind& input = *system.inputs.front();
  const std::string& what = input.facts().description;
  if (dynamic_cast<const AssignmentKind*>(&input) == nullptr) {
    if (!options.fixed.empty())
      throw UserError(
          fmt::format("--fixed: the answer to {} is no set of values, so none can be fixed", what));
    if (options.target)
      throw UserError(
          fmt::format("--target: a run of {} does not stop at a cost; limit it with --cycles", what));
  }
  if (options.fixed.empty() || system.takes_fixed) return;
  throw UserError(
      fmt::format("--fixed: the rules of the system {} may change any variable; these keep fixed ones: {}",
                  system.name, solver_names([](const Solver& each) { return each.facts().takes_fixed; })));
}

}  // namespace

Parameter fraction(std::string name, double default_value, double least, double most, std::string meaning) {
  return {std::move(name), default_value, least, most, std::move(meaning), false};
}

Parameter choice(std::string name, std::vector<std::string> choices, std::string meaning) {
  return {std::move(name), 0, 0, 0, std::move(meaning), false, std::move(choices)};
}

Parameter budget_parameter() {
  return {"budget", 1, 1, 1'000'000, "multiplies what nodes may emit in a cycle in reply to events"};
}

std::string Solver::describe_inputs() const {
  std::string text;
  for (const ProblemKind* input : facts_.inputs)
    text += (text.empty() ? "" : " or ") + input->facts().description;
  return text;
}

void Solver::complete(ModelOptions& options) const {
  if (!options.added_files.empty() && !facts_.takes_additions) {
    throw UserError(
        fmt::format("--add: the system {} takes no constraints while it runs; these do: {}", name(),
                    solver_names([](const Solver& each) { return each.facts().takes_additions; })));
  }
  check_fixed_and_target(facts_, options);
  check_oscillators(options.oscillators);
  complete_parameters(facts_, options);
  check_options(options);
}

}  // namespace oscillon
