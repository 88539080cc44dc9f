#pragma once

#include <functional>

#include "cli/run_options.hpp"
#include "experiment/experiment.hpp"

namespace oscillon {

struct Printout {
  /// For standard output.
  std::string text;
  int exit_status = 0;
  /// A failure that did not spoil the text. It is printed afterwards, and makes the status 1.
  std::string error = {};
};

/// Does work on every rank, with MPI if there is a launcher, and with progress, warnings and signals.
/// Prints rank 0's printout, and returns the exit status.
int launch(const Presentation& presentation, const std::function<Printout(Transport&, Supervisor&)>& work);

using Experiment = Result (*)(const Request&, Transport&, Supervisor&);

/// Launches a run, and prints its result.
int launch_run(Experiment experiment, const RunArguments& arguments);

}  // namespace oscillon
