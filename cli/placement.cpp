#include <filesystem>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "io/network/network_file.hpp"
#include "io/network/placement_file.hpp"
#include "io/trace/trace_manifest.hpp"

namespace oscillon {
namespace {

struct PlacementArguments {
  std::string source;
  std::string output = "-";
};

int print_placement(const PlacementArguments& arguments) {
  std::filesystem::path path = arguments.source;
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) path /= kNetworkFileName;
  if (std::filesystem::exists(path, ignored) && !is_hdf5_file(path))
    throw UserError(path, "this is no compiled network; make one with `oscillon compile`, or name a trace");
  write_placement(tiles_of_nodes(NetworkFile(path)), arguments.output);
  return 0;
}

}  // namespace

void add_placement(Command& root) {
  const auto arguments = std::make_shared<PlacementArguments>();
  Command command =
      root.subcommand("placement", "Print each node's tile, one a line, as --placement reads it",
                      "oscillon placement formula.h5 -o tiles.txt");
  command.positional("FILE.h5|DIR", "A compiled network, a trace or a checkpoint", arguments->source);
  command.option({"-o,--output", "FILE", "The new file [standard output]"},
                 [=](const std::string& text) { arguments->output = text; });
  command.action([=] { return print_placement(*arguments); });
}

}  // namespace oscillon
