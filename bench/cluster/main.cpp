// Runs `oscillon solve` on a cluster that SimGrid simulates, and prints the result as JSON. Its seconds are
// simulated ones, and each peak of memory is that of all ranks together.

#include <charconv>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "actors/transport/mpi_transport.hpp"
#include "bench/cluster/clock.hpp"
#include "bench/cluster/cluster.hpp"
#include "cli/output.hpp"
#include "cli/run_options.hpp"
#include "experiment/experiment.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

Rank ranks_in(std::string_view word) {
  int ranks = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), ranks);
  if (error != std::errc() || end != word.end() || ranks < 1)
    throw UserError("usage: simulated_cluster RANKS FILE [the options of `oscillon solve`]");
  return static_cast<Rank>(ranks);
}

/// Sets the exit status on rank 0.
void run_rank(const RunArguments& arguments, int& status) {
  const std::unique_ptr<Transport> transport = start_mpi({.is_simulated = true});
  Supervisor supervisor;
  if (!arguments.presentation.quiet && transport->is_root())
    supervisor.on_warning = [](const std::string& text) { print_message("warning", text); };
  try {
    if (!is_computing_timed()) throw UserError("this build of SimGrid does not let its timer be replaced");
    const Result result = solve(arguments.request, *transport, supervisor);
    if (!transport->is_root()) return;
    print_output(format_json(result) + '\n');
    if (!result.late_error.empty()) throw UserError(result.late_error);
    status = 0;
  } catch (const UserError& error) {
    if (transport->is_root()) print_message("error", error.what());
  } catch (const std::exception& fault) {
    print_fault(fault);
    std::_Exit(1);
  }
}

int simulate(Rank ranks, RunArguments arguments) {
  HostOptions& host = arguments.request.host;
  if (host.threads > 1 || host.engine == EngineKind::kRealtime)
    throw UserError("a simulated rank has one thread, and no real time");
  host.threads = 1;
  int status = 1;
  simulate_cluster(ranks, [&] { run_rank(arguments, status); });
  return status;
}

int run_command_line(int argc, char** argv) {
  const Rank ranks = ranks_in(argc > 1 ? argv[1] : "");
  RunArguments arguments;
  CommandLine line("", "", "");
  Command command = line.root().subcommand("solve", "Solve on a simulated cluster",
                                           "simulated_cluster 64 formula.h5 --cycles 10 --keep-going");
  command.positional("FILE", "A problem, or a compiled network", arguments.request.input);
  add_problem_options(command, arguments.request);
  add_run_options(command, arguments);
  command.action([&] { return simulate(ranks, arguments); });
  std::vector<const char*> words(argv, argv + argc);
  words[1] = "solve";
  return line.parse(argc, words.data())();
}

}  // namespace
}  // namespace oscillon

int main(int argc, char** argv) {
  try {
    return oscillon::run_command_line(argc, argv);
  } catch (const oscillon::UserError& error) {
    oscillon::print_message("error", error.what());
  } catch (const std::exception& fault) {
    oscillon::print_fault(fault);
  }
  return 1;
}
