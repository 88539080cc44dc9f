#include "cli/commands.hpp"
#include "cli/launch.hpp"

namespace oscillon {

void add_solve(Command& root) {
  const auto arguments = std::make_shared<RunArguments>();
  Command command =
      root.subcommand("solve", "Solve a formula, a colouring, Max-Cut, a QUBO, an independent set or a tour",
                      "oscillon solve formula.cnf --seed 7 --cycles 10000\n"
                      "  mpirun -n 4 oscillon solve graph.col --colors 6 --trace trace");
  command.positional(
      "FILE", "DIMACS CNF, a graph, a QUBO or TSPLIB, which may be compressed, or -; or a compiled network",
      arguments->request.input);
  add_problem_options(command, arguments->request);
  add_run_options(command, *arguments);
  command.action([arguments] { return launch_run(solve, *arguments); }, CommandRanks::kAll);
}

}  // namespace oscillon
