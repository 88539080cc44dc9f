#include "experiment/systems/catalogue.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"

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
  root.subcommand("systems", "List each system, its parameters and their defaults", "oscillon systems")
      .action([] {
        std::string text;
        for (const auto& solver : all_solvers()) {
          text += fmt::format("{}: for {}\n  {}\n", solver->name(), solver->describe_inputs(),
                              solver->facts().summary);
          for (const Parameter& parameter : solver->facts().parameters) text += line_of(parameter);
        }
        return print_output(text);
      });
}

}  // namespace oscillon
