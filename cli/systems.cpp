#include "experiment/systems/catalogue.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/run_options.hpp"
#include "experiment/systems/users/plugins.hpp"

namespace oscillon {
namespace {

std::string line_of(const Parameter& parameter) {
  const auto& choices = parameter.choices;
  const std::string value = choices.empty() ? fmt::format("{}", parameter.default_value) : choices.front();
  return fmt::format("  --param {:<16} {}{}\n", parameter.name + "=" + value,
                     choices.empty() ? "" : fmt::format("{}: ", fmt::join(choices, ", ")), parameter.meaning);
}

}  // namespace

void add_systems(Command& root) {
  Command command =
      root.subcommand("systems", "List each system, its parameters and their defaults", "oscillon systems");
  command.option(as_argument("plugin"), [](const std::string& text) { load_plugin(text); });
  command.action([] {
    std::string text;
    for (const Solver* solver : all_solvers()) {
      text += fmt::format("{}: for {}\n  {}\n", solver->name(), solver->describe_inputs(),
                          solver->facts().summary);
      for (const Parameter& parameter : solver->facts().parameters) text += line_of(parameter);
    }
    return print_output(text);
  });
}

}  // namespace oscillon
