#pragma once

#include <functional>

#include "cli/run_options.hpp"
#include "experiment/experiment.hpp"

namespace oscillon {

struct Printout {
  std::string text;
  int exit_status = 0;
  /// A failure that did not spoil the text. It is printed afterwards, and makes the status 1.
  std::string error = {};
};

using Work = std::function<Printout(Transport&, Supervisor&)>;

/// Does work on every rank, with MPI if there are several, and with progress, warnings and signals.
/// Prints rank 0's printout, and returns the exit status.
int launch(const Presentation& presentation, const Work& work);

/// Joins the other ranks, whose arguments may be sound, so that all end with one message.
int refuse_on_all_ranks(const std::string& usage_error);

using Experiment = Result (*)(const Request&, Transport&, Supervisor&);

/// Launches a run, and prints its result.
int launch_run(Experiment experiment, const RunArguments& arguments);

}  // namespace oscillon
