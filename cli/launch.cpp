#include "cli/launch.hpp"

#include "actors/transport/collectives.hpp"
#include "actors/transport/launcher.hpp"
#include "actors/transport/mpi_transport.hpp"
#include "cli/output.hpp"
#include "cli/progress_line.hpp"
#include "cli/ranks.hpp"
#include "cli/signals.hpp"
#include "problems/kind.hpp"

namespace oscillon {
namespace {

void connect(Supervisor& supervisor, ProgressLine& line, const Presentation& presentation) {
  if (presentation.quiet) return;
  supervisor.on_warning = [&line](const std::string& text) {
    line.clear();
    print_message("warning", text);
  };
  if (!presentation.progress && !line.on_terminal()) return;
  supervisor.on_stage = [&line](std::string_view stage, double fraction) {
    line.show_stage(stage, fraction);
  };
  supervisor.on_progress = [&line](const RunProgress& progress) { line.show_run(progress); };
}

int exit_status(const Result& result, const Presentation& presentation) {
  // A launcher takes any other status than 0 for a failure.
  if (presentation.json || presentation.exit_zero || mpi_launcher()) return 0;
  return result.kind->exit_status(result.answer);
}

int launch_unless(const std::string& usage_error, const Presentation& presentation, const Work& work) {
  static Supervisor supervisor;
  forward_checkpoint_signal(supervisor);
  supervisor.on_placed = forward_stop_signals;
  const std::unique_ptr<Transport> transport = join_ranks();
  ProgressLine line;
  if (transport->is_root()) connect(supervisor, line, presentation);
  if (transport->is_root() && !presentation.quiet) answer_interrupts();

  // Messages are printed here, before MPI is finalised: the first rank to exit with 1 ends them all.
  try {
    require_agreement(*transport, usage_error);
    on_root(*transport, [&] { require_new_output(presentation.output); });
    const Printout printout = work(*transport, supervisor);
    line.clear();
    if (transport->is_root()) write_result(presentation.output, printout.text);
    if (!printout.error.empty()) throw UserError(printout.error);
    return printout.exit_status;
  } catch (const UserError& error) {
    line.clear();
    if (transport->is_root()) print_message("error", error.what());
  } catch (const std::exception& error) {
    line.clear();
    print_fault(error);
    if (needs_mpi()) abort_mpi();
  }
  return 1;
}

}  // namespace

int launch(const Presentation& presentation, const Work& work) {
  return launch_unless("", presentation, work);
}

int refuse_on_all_ranks(const std::string& usage_error) {
  return launch_unless(usage_error, {}, {});
}

int launch_run(Experiment experiment, const RunArguments& arguments) {
  return launch(arguments.presentation, [&](Transport& transport, Supervisor& supervisor) {
    const Result result = experiment(arguments.request, transport, supervisor);
    if (!transport.is_root()) return Printout{"", 0, result.late_error};
    return Printout{arguments.presentation.json ? format_json(result) + '\n' : format_text(result),
                    exit_status(result, arguments.presentation), result.late_error};
  });
}

}  // namespace oscillon
