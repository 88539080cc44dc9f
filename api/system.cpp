#include "oscillon/system.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "api/wiring.hpp"
#include "cli/app.hpp"
#include "experiment/systems/add_system.hpp"

namespace oscillon {
namespace {

/// A row of the table holds plain functions, which find the user's system here by its name.
std::map<std::string, api::SatSystem>& user_systems() {
  static std::map<std::string, api::SatSystem> systems;
  return systems;
}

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

auto with_system(const ModelOptions& options, const auto& action) {
  return blaming(user_systems().at(options.system), action);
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

NetworkSize size_of(const Problem& cnf, const ModelOptions& options) {
  return with_system(options, [&](const auto& system) { return measure_wiring(system, std::get<Cnf>(cnf)); });
}

Network network_of(const Problem& cnf, const ModelOptions& options) {
  return with_system(options, [&](const auto& system) { return build_wiring(system, std::get<Cnf>(cnf)); });
}

Program program_for(const ModelOptions& options, const std::vector<Word>& /*rule_data*/) {
  auto [rules, make_shard] = with_system(
      options, [&](const auto& system) { return system.rules.make(api::Parameters(options.params)); });
  Program program;
  program.rules = std::make_unique<CheckedRuleBook>(std::move(rules));
  program.make_shard = std::move(make_shard);
  program.budget_factor = static_cast<std::uint64_t>(options.params.at("budget"));
  return program;
}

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
  // The message about events that multiply tells of this one.
  parameters.push_back(system_named("network").parameters.front());
  return parameters;
}

System row_for(const api::SatSystem& system) {
  check_name(system.name);
  if (system.rules.make == nullptr) throw UserError("it has no rules");
  if (!system.wire) throw UserError("it has no wire function");
  return {.name = system.name,
          .input = ProblemKind::kCnf,
          .summary = system.summary,
          .parameters = parameters_of(system),
          .size = size_of,
          .wire = network_of,
          .rule_data = nullptr,
          .program = program_for};
}

}  // namespace

double api::Parameters::operator[](const std::string& name) const {
  const auto found = values_.find(name);
  if (found == values_.end())
    throw UserError(fmt::format("a rule asks for the parameter '{}', which is not declared", name));
  return found->second;
}

int api::run_command_line(int argc, const char* const* argv, std::vector<SatSystem> systems) {
  return run_app(argc, argv, [&] {
    for (SatSystem& system : systems) {
      add_system(blaming(system, row_for));
      user_systems().emplace(all_systems().back().name, std::move(system));
    }
  });
}

}  // namespace oscillon
