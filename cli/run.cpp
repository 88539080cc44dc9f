#include "cli/commands.hpp"
#include "cli/launch.hpp"

namespace oscillon {

void add_run(Command& root) {
  const auto arguments = std::make_shared<RunArguments>();
  Command command = root.subcommand("run", "Run a network of nodes that you define",
                                    "oscillon run network.toml --cycles 1000 --json");
  command.positional("NETWORK", "A network file in TOML", arguments->request.input);
  add_run_options(command, *arguments, CycleLimit::kRequired);
  command.action([arguments] { return launch_run(run_network, *arguments); }, CommandRanks::kAll);
}

}  // namespace oscillon
