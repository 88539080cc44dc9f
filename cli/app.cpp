#include "cli/app.hpp"

#include <csignal>

#include "actors/transport/collectives.hpp"
#include "cli/commands.hpp"
#include "cli/launch.hpp"
#include "cli/output.hpp"
#include "cli/ranks.hpp"
#include "cli/signals.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

int parse_and_act(int argc, const char* const* argv, const std::function<void()>& prepare) {
  CommandLine line(
      "Emulates networks of oscillator nodes that solve constraint problems by exchanging events.",
      OSCILLON_VERSION, "oscillon solve formula.cnf");
  std::function<int()> action;
  const std::string usage_error = error_of([&] {
    if (prepare) prepare();
    Command root = line.root();
    for (const auto add : {add_solve, add_run, add_resume, add_compile, add_placement, add_generate,
                           add_sweep, add_replay, add_fabric, add_trace, add_systems})
      add(root);
    action = line.parse(argc, argv);
  });
  if (line.ranks() == CommandRanks::kAll) return action ? action() : refuse_on_all_ranks(usage_error);

  // A launcher ends the job at the first failure, which must not come before rank 0's message.
  if (!is_printing_rank()) return 0;
  if (!action) throw UserError(usage_error);
  if (!line.asks_for_help()) warn_if_ranks_idle();
  const int status = action();
  flush_standard_output();
  return status;
}

}  // namespace

int run_app(int argc, const char* const* argv, const std::function<void()>& prepare) {
  // A write past the limit on file size then fails like one on a full disk, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  reclaim_hangup();
  explain_fatal_shortages();
  note_arguments(std::span(argv, argc).subspan(argc > 0 ? 1 : 0));
  try {
    return parse_and_act(argc, argv, prepare);
  } catch (const UserError& error) {
    print_message("error", error.what());
  } catch (const std::exception& fault) {
    print_fault(fault);
  }
  return 1;
}

}  // namespace oscillon
