#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/launch.hpp"
#include "experiment/options/option_table.hpp"

namespace oscillon {
namespace {

std::string describe(const Compilation& done, bool json) {
  const NetworkShape& shape = done.shape;
  if (!json)
    return fmt::format("nodes {}, tiles {}, cut {:.2f}%\n", shape.nodes, shape.tile_count(),
                       100 * shape.cut());
  return fmt::format(
      R"({{"nodes":{},"tiles":{},"cut":{},"seconds":{{"load":{},"place":{},"write":{}}},"peak_memory_bytes":[{}]}})"
      "\n",
      shape.nodes, shape.tile_count(), shape.cut(), done.seconds_loading, done.seconds_placing,
      done.seconds_writing, done.peak_memory_bytes);
}

void add_threads(Command& command, Request& request) {
  command.heading("Host (does not change the file)");
  Command::Option threads = as_argument("threads");
  threads.help = "To place on [one for each core]";
  command.option(threads,
                 [&request](const std::string& text) { option_named("threads").take(request, text); });
}

}  // namespace

void add_compile(Command& root) {
  const auto arguments = std::make_shared<RunArguments>();
  const auto output = std::make_shared<std::string>();
  Command command = root.subcommand(
      "compile", "Place a problem once, into a file from which each rank reads only its own tiles",
      "oscillon compile formula.cnf -o formula.h5 && mpirun -n 4 oscillon solve formula.h5");
  command.positional("FILE", "DIMACS CNF, a graph or a QUBO; may be compressed, or -",
                     arguments->request.input);
  command.option({"-o,--output", "FILE.h5", "The new file", true},
                 [output](const std::string& text) { *output = text; });
  add_problem_options(command, arguments->request);
  add_layout_options(command, arguments->request);
  add_threads(command, arguments->request);
  add_presentation_options(command, arguments->presentation);
  const auto action = [arguments, output] {
    return launch(arguments->presentation, [&](Transport& transport, Supervisor& supervisor) {
      return Printout{describe(compile(arguments->request, *output, transport, supervisor),
                               arguments->presentation.json)};
    });
  };
  command.action(action, CommandRanks::kAll);
}

}  // namespace oscillon
