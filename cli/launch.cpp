#include "cli/launch.hpp"

#include "actors/transport/local_transport.hpp"
#include "actors/transport/mpi_transport.hpp"
#include "cli/output.hpp"
#include "cli/progress_line.hpp"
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
  if (presentation.json || presentation.exit_zero || rank_under_launcher()) return 0;
  return result.kind->exit_status(result.answer);
}

}  // namespace

int launch(const Presentation& presentation, const std::function<Printout(Transport&, Supervisor&)>& work) {
  static Supervisor supervisor;
  forward_checkpoint_signal(supervisor);
  supervisor.on_placed = forward_stop_signals;
  const bool uses_mpi = rank_under_launcher().has_value();
  const std::unique_ptr<Transport> transport =
      uses_mpi ? start_mpi() : std::move(make_local_transports(1).front());
  ProgressLine line;
  if (transport->is_root()) connect(supervisor, line, presentation);

  // Messages are printed here, before MPI is finalised: the first rank to exit with 1 ends them all.
  try {
    const Printout printout = work(*transport, supervisor);
    line.clear();
    print_once(printout.text);
    if (!printout.error.empty()) throw UserError(printout.error);
    return printout.exit_status;
  } catch (const UserError& error) {
    line.clear();
    if (transport->is_root()) print_message("error", error.what());
  } catch (const std::exception& error) {
    line.clear();
    print_fault(error);
    if (uses_mpi) abort_mpi();
  }
  return 1;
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
