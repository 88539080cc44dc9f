#include "experiment/sweep/sweep.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/progress_line.hpp"
#include "cli/ranks.hpp"
#include "cli/run_options.hpp"
#include "cli/signals.hpp"
#include "io/text/parse_number.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

struct SweepArguments {
  std::string study;
  SweepOptions options;
  Presentation presentation;
};

int sweep(const SweepArguments& arguments) {
  const Presentation& presentation = arguments.presentation;
  const auto warn = [quiet = presentation.quiet](const std::string& text) {
    if (!quiet) print_message("warning", text);
  };
  if (needs_mpi() && !arguments.options.part.is_whole())
    throw UserError("--part would be done on rank 0 alone; give --no-mpi, so that each process does its own");
  const SweepPlan plan = plan_sweep(arguments.study);

  static Supervisor supervisor;
  forward_checkpoint_signal(supervisor);
  forward_stop_signals();
  supervisor.on_warning = warn;
  ProgressLine line;
  const auto [own, study, summary, fabric_was_idle] =
      run_sweep(plan, arguments.options, supervisor, [&](const SweepProgress& progress) {
        if (presentation.quiet || !(presentation.progress || line.on_terminal())) return;
        line.show_count(fmt::format("{} of {} runs done, {} failed, {:.0f} s", progress.done, progress.runs,
                                    progress.failed, seconds_since(supervisor.started)));
      });
  line.clear();
  const SweepPart part = arguments.options.part;
  const bool sums_up = part.is_whole() || study.done == study.runs;
  print_output(sums_up
                   ? summary
                   : fmt::format("part {}/{} has done {} of its {} runs, and all parts {} of {}; the last to "
                                 "end gives the summary\n",
                                 part.number, part.count, own.done, own.runs, study.done, study.runs));
  if (sums_up && fabric_was_idle)
    warn("every network fitted one tile, so the fabric played no part; give the study a smaller tile-size");
  if (const SweepProgress& told = sums_up ? study : own; told.failed > 0) {
    warn(fmt::format("{} of {} runs failed; results.csv has the causes in its column 'error'", told.failed,
                     told.runs));
  }
  if (own.done < own.runs)
    warn(fmt::format("stopped after {} of {} runs; the same command goes on", own.done, own.runs));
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
  command.option(
      {"--part", "K/N", "Do only share K of N, from 1, as a task of a job array; all use one folder"},
      [arguments](const std::string& text) { arguments->options.part = SweepPart::parse(text); });
  command.flag("--retry-failed", "Do the failed runs again",
               [arguments] { arguments->options.retry_failed = true; });
  add_progress_options(command, arguments->presentation);
  command.action([arguments] { return sweep(*arguments); });
}

}  // namespace oscillon
