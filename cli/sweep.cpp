#include "experiment/sweep/sweep.hpp"

#include <fmt/core.h>

#include "actors/transport/mpi_transport.hpp"
#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/progress_line.hpp"
#include "cli/run_options.hpp"
#include "cli/signals.hpp"
#include "io/text/parse_number.hpp"

namespace oscillon {
namespace {

struct SweepArguments {
  std::string study;
  SweepOptions options;
  Presentation presentation;
};

int sweep(const SweepArguments& arguments) {
  if (!is_printing_rank()) return 0;
  const Presentation& presentation = arguments.presentation;
  const auto warn = [&](const std::string& text) {
    if (!presentation.quiet) print_message("warning", text);
  };
  const SweepPlan plan = plan_sweep(arguments.study);
  if (rank_under_launcher())
    warn("a sweep runs on rank 0 alone; it needs no launcher to use a machine's cores");

  static Supervisor supervisor;
  forward_checkpoint_signal(supervisor);
  forward_stop_signals();
  ProgressLine line;
  const auto [reached, summary, fabric_was_idle] =
      run_sweep(plan, arguments.options, supervisor.stop_wanted, [&](const SweepProgress& progress) {
        if (presentation.quiet || !(presentation.progress || line.on_terminal())) return;
        line.show_count(fmt::format("{} of {} runs done, {} failed, {:.0f} s", progress.done, progress.runs,
                                    progress.failed, seconds_since(supervisor.started)));
      });
  line.clear();
  print_once(summary);
  if (fabric_was_idle)
    warn("every network fitted one tile, so the fabric played no part; give the study a smaller tile-size");
  if (reached.failed > 0) {
    warn(fmt::format("{} of {} runs failed; results.csv has the causes in its column 'error'", reached.failed,
                     reached.runs));
  }
  if (reached.done < reached.runs)
    warn(fmt::format("stopped after {} of {} runs; the same command goes on", reached.done, reached.runs));
  return 0;
}

}  // namespace

void add_sweep(Command& root) {
  const auto arguments = std::make_shared<SweepArguments>();
  Command command = root.subcommand("sweep", "Run a study: inputs x seeds x every combination of options",
                                    "oscillon sweep study.toml -o results --jobs 8\n"
                                    "  oscillon-report results -o results.html");
  command.positional("STUDY", "A study file in TOML", arguments->study);
  command.option({"-o,--output", "DIR", "A new or empty folder, or this study's own to go on with it", true},
                 [arguments](const std::string& text) { arguments->options.folder = text; });
  command.option({"--jobs", "J", "How many runs at once [one for each core]"},
                 [arguments](const std::string& text) {
                   arguments->options.jobs = static_cast<std::uint32_t>(parse_whole(text, 1, kMaxJobs));
                 });
  command.flag("--retry-failed", "Do the failed runs again",
               [arguments] { arguments->options.retry_failed = true; });
  add_progress_options(command, arguments->presentation);
  command.action([arguments] { return sweep(*arguments); });
}

}  // namespace oscillon
