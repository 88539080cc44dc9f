#include "oscillon/system.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "api/wiring.hpp"
#include "cli/app.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/system.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

/// Whatever goes wrong in a user's system is for the user to mend.
auto blaming(const api::SatSystem& system, const auto& action) {
  try {
    return action(system);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& fault) {
    throw UserError("system " + system.name, fault.what());
  }
}

/// A stored network may name a rule that its system has lost since.
class CheckedRuleBook final : public RuleBook {
 public:
  explicit CheckedRuleBook(std::unique_ptr<RuleBook> rules) : rules_(std::move(rules)) {}

  [[nodiscard]] std::size_t size() const override { return rules_->size(); }

  const AnyRule& operator[](RuleIndex index) const override {
    if (index >= size()) detail::refuse_other_rules();
    return (*rules_)[index];
  }

 private:
  std::unique_ptr<RuleBook> rules_;
};

/// Names must pass unquoted through options, study files and tables.
void check_name(const std::string& name) {
  if (name.empty() || name.front() < 'a' || name.front() > 'z' ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw UserError(
        fmt::format("the name '{}' must be a small letter, then small letters, digits, - or _", name));
  }
}

std::vector<Parameter> parameters_of(const api::SatSystem& system) {
  std::vector<Parameter> parameters;
  std::set<std::string> names{"budget"};
  for (const auto& [name, value, least, most, meaning, is_whole] : system.parameters) {
    check_name(name);
    if (!names.insert(name).second) throw UserError("parameter " + name, "this name is taken");
    const bool is_in_range = least <= value && value <= most;
    if (!is_in_range || !std::isfinite(value) || (is_whole && value != std::floor(value))) {
      throw UserError("parameter " + name, fmt::format("its default of {} is not a {}number from {} to {}",
                                                       value, is_whole ? "whole " : "", least, most));
    }
    parameters.push_back({name, value, least, most, meaning, is_whole});
  }
  parameters.push_back(budget_parameter());
  return parameters;
}

Solver::Facts facts_of(const api::SatSystem& system) {
  check_name(system.name);
  if (system.rules.make == nullptr) throw UserError("it has no rules");
  if (!system.wire) throw UserError("it has no wire function");
  return {system.name, {&sat_kind()}, system.summary, parameters_of(system)};
}

class UserSystem final : public System {
 public:
  explicit UserSystem(api::SatSystem system)
      : System(blaming(system, facts_of)), system_(std::move(system)) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return blaming(system_,
                   [&](const auto& system) { return measure_wiring(system, task.problem.as<Cnf>()); });
  }

  [[nodiscard]] Network wire(const Task& task) const override {
    return blaming(system_, [&](const auto& system) { return build_wiring(system, task.problem.as<Cnf>()); });
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    auto [rules, make_kernel] = blaming(
        system_, [&](const auto& system) { return system.rules.make(api::Parameters(options.params)); });
    Program program;
    program.rules = std::make_unique<CheckedRuleBook>(std::move(rules));
    program.make_kernel = std::move(make_kernel);
    program.budget_factor = static_cast<std::uint64_t>(options.params.at("budget"));
    return program;
  }

 private:
  api::SatSystem system_;
};

}  // namespace

double api::Parameters::operator[](const std::string& name) const {
  const auto found = values_.find(name);
  if (found == values_.end())
    throw UserError(fmt::format("a rule asks for the parameter '{}', which is not declared", name));
  return found->second;
}

int api::run_command_line(int argc, const char* const* argv, std::vector<SatSystem> systems) {
  return run_app(argc, argv, [&] {
    for (SatSystem& system : systems) add_solver(std::make_unique<UserSystem>(std::move(system)));
  });
}

}  // namespace oscillon
