#include "experiment/systems/users/user_system.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "experiment/systems/system.hpp"
#include "experiment/systems/users/user_inputs.hpp"
#include "experiment/systems/users/user_wiring.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

/// Whatever goes wrong in a user's system is for the user to mend.
auto blaming(const std::string& system, const auto& action) {
  try {
    return action();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& fault) {
    throw UserError("system " + system, fault.what());
  } catch (...) {
    throw UserError("system " + system, "it threw what is no std::exception");
  }
}

/// Names must pass unquoted through options, study files and tables.
void check_name(const std::string& name) {
  if (name.empty() || name.front() < 'a' || name.front() > 'z' ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw UserError(
        fmt::format("the name '{}' must be a small letter, then small letters, digits, - or _", name));
  }
}

std::vector<Parameter> parameters_of(const std::vector<api::Parameter>& declared) {
  std::vector<Parameter> parameters;
  std::set<std::string> names{"budget"};
  for (const auto& [name, value, least, most, meaning, is_whole] : declared) {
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

class UserSystem final : public System {
 public:
  template <class Input>
  explicit UserSystem(api::SystemFor<Input> system)
      : System(blaming(system.name, [&] { return facts_of(system); })),
        rules_(std::move(system.rules)),
        wire_([wire = std::move(system.wire)](Posing posed, api::Wiring& wiring) {
          call_wiring(wire, posed, wiring);
        }) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return blaming(name(), [&] { return measure_wiring(wiring_of(task.problem, task.options)); });
  }

  [[nodiscard]] Network wire(const Task& task) const override {
    return blaming(name(), [&] { return build_wiring(wiring_of(task.problem, task.options)); });
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    const auto& kind = dynamic_cast<const AssignmentKind&>(*facts().inputs.front());
    const auto watch = std::make_shared<detail::RuleWatch>(kind.domain(options.problem));
    auto [rules, make_kernel] =
        blaming(name(), [&] { return rules_.make(api::Parameters(options.params), *watch); });
    Program program;
    program.rules = std::move(rules);
    program.make_kernel = std::move(make_kernel);
    program.budget_factor = static_cast<std::uint64_t>(options.params.at("budget"));
    program.fault = [watch] { return watch->fault(); };
    return program;
  }

  void check_stored(const TileSource& tiles) const override {
    for (TileId id = 0; id < tiles.shape().tile_count(); ++id) {
      const Tile tile = tiles.tile(id);
      for (std::uint32_t node = 0; node < tile.nodes.size(); ++node) {
        if (!is_own(tile.rules[node], tile.settings[node]))
          throw UserError(
              "the system's rules have changed since this network was wired; start again from the problem");
      }
    }
  }

  [[nodiscard]] Doorway doorway(const Task& task) const override {
    const Problem problem = task.stored ? task.stored->whole_problem() : task.problem;
    std::vector<NodeInputs> inputs =
        blaming(name(), [&] { return inputs_by_node(wiring_of(problem, task.options)); });
    return [inputs = std::move(inputs), own = std::make_shared<Program>(program(task.options, {}))](
               NodeId node, Port asked) {
      require_input(node, asked, node < inputs.size() ? inputs[node].count : 0);
      if ((*own->rules)[inputs[node].rule].is_latch(asked))
        throw UserError(
            fmt::format("input {} of node {} is a latch, which only its one source may feed", asked, node));
      return asked;
    };
  }

 private:
  static Facts facts_of(const auto& system) {
    check_name(system.name);
    if (system.rules.make == nullptr) throw UserError("it has no rules");
    if (!system.wire) throw UserError("it has no wire function");
    return {system.name, kinds_for(system.wire), system.summary, parameters_of(system.parameters)};
  }

  [[nodiscard]] UserWiring wiring_of(const Problem& problem, const ModelOptions& options) const {
    return {rules_.facts, AssignmentKind::of(problem).variables(problem), [&](api::Wiring& wiring) {
              wire_({problem, options.problem}, wiring);
            }};
  }

  [[nodiscard]] bool is_own(RuleIndex rule, Settings settings) const {
    return rule < rules_.facts.size() && settings.size_bytes() >= rules_.facts[rule].setting_bytes &&
           settings[detail::kLayout] == rules_.facts[rule].layout;
  }

  detail::CompiledRules<api::Parameters> rules_;
  std::function<void(Posing, api::Wiring&)> wire_;
};

}  // namespace

std::shared_ptr<const Solver> make_user_system(detail::AnySystem system) {
  return std::visit([](auto& own) { return std::make_shared<const UserSystem>(std::move(own)); }, system);
}

}  // namespace oscillon
