#include "experiment/systems.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"

namespace oscillon {

void add_systems(Command& root) {
  root.subcommand("systems", "List each system, its parameters and their defaults", "oscillon systems")
      .action([] {
        std::string text;
        for (const System& system : all_systems()) {
          text += fmt::format("{}: for {}\n  {}\n", system.name, describe(system.input), system.summary);
          for (const Parameter& parameter : system.parameters) {
            text +=
                fmt::format("  --param {:<12} {}\n",
                            fmt::format("{}={}", parameter.name, parameter.default_value), parameter.meaning);
          }
        }
        return print_once(text);
      });
}

}  // namespace oscillon
