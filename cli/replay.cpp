#include "experiment/replay.hpp"

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/run_options.hpp"
#include "experiment/options/option_table.hpp"
#include "io/fabric/fabric_presets.hpp"

namespace oscillon {
namespace {

int print_replay(const Request& request, const Presentation& presentation) {
  require_new_output(presentation.output);
  const auto [figures, warnings] = replay(Trace(request.input), request);
  for (const std::string& warning : warnings) print_message("warning", request.input + ": " + warning);
  write_result(presentation.output, presentation.json ? format_json(figures) + '\n' : format_text(figures));
  return 0;
}

}  // namespace

void add_replay(Command& root) {
  const auto arguments = std::make_shared<RunArguments>();
  Command command = root.subcommand("replay", "Send a trace's events through another fabric",
                                    "oscillon replay trace --fabric mesh --fabric-param link.rate_mhz=500");
  command.positional("TRACE_DIR", "Made with --record events", arguments->request.input);
  const auto add = [&](const std::string& name, const std::string& help) {
    Command::Option option = as_argument(name);
    if (!help.empty()) option.help = help;
    command.option(option,
                   [=](const std::string& text) { option_named(name).take(arguments->request, text); });
  };
  add("fabric", fabric_names() + " or a TOML file [the recorded one]");
  add("fabric-param", "");
  add("placement", "Place the nodes again, for this fabric or by a file [on the recorded tiles]");
  add("tiles", "Place them again, evenly on so many tiles");
  add("tile-size", "Place them again, with at most so many on a tile");
  add("link-interval", "Also tally the links for each such interval [as in the run]");
  add("plugin", "The compiled rule that the run had, if any");
  command.flag("--json", "Print one JSON object", [=] { arguments->presentation.json = true; });
  add_output_option(command, arguments->presentation);
  command.action([=] { return print_replay(arguments->request, arguments->presentation); });
}

}  // namespace oscillon
