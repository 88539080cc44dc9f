#include "experiment/replay.hpp"

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/run_options.hpp"
#include "io/fabric/fabric_file.hpp"
#include "io/fabric/fabric_presets.hpp"

namespace oscillon {
namespace {

struct ReplayArguments {
  std::string folder;
  /// Empty for the recorded one.
  std::string fabric;
  std::vector<std::string> params;
  bool json = false;
};

int print_replay(const ReplayArguments& arguments) {
  if (!is_printing_rank()) return 0;
  const Trace trace(arguments.folder);
  const FabricSpec fabric = arguments.fabric.empty()
                                ? with_params(recorded_options(trace).fabric, arguments.params)
                                : read_fabric(arguments.fabric, arguments.params);
  const Replay replayed = replay(trace, fabric);
  for (const std::string& warning : replay_warnings(trace, fabric))
    print_message("warning", arguments.folder + ": " + warning);
  return print_once(arguments.json ? format_json(replayed) + '\n' : format_text(replayed));
}

}  // namespace

void add_replay(Command& root) {
  const auto arguments = std::make_shared<ReplayArguments>();
  Command command = root.subcommand("replay", "Send a trace's events through another fabric",
                                    "oscillon replay trace --fabric mesh --fabric-param link.rate_mhz=500");
  command.positional("TRACE_DIR", "Made with --record events", arguments->folder);
  command.option({"--fabric", "NAME|FILE", fabric_names() + " or a TOML file [the recorded one]"},
                 [=](const std::string& text) { arguments->fabric = text; });
  command.option(as_argument("fabric-param"),
                 [=](const std::string& text) { arguments->params.push_back(text); });
  command.flag("--json", "Print one JSON object", [=] { arguments->json = true; });
  command.action([=] { return print_replay(*arguments); });
}

}  // namespace oscillon
