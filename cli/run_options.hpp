#pragma once

#include "cli/arguments.hpp"
#include "experiment/request.hpp"

namespace oscillon {

struct Presentation {
  bool json = false;
  bool quiet = false;
  bool progress = false;
  bool exit_zero = false;
  /// Where the result goes.
  std::string output = "-";
};

/// All that the commands which load a network can be told.
struct RunArguments {
  Request request;
  Presentation presentation;
};

/// A row of the table of options, as the command line shows it.
Command::Option as_argument(const std::string& name);

/// Those that say what the problem is.
void add_problem_options(Command& command, Request& request);
/// Those that decide the tiles.
void add_layout_options(Command& command, Request& request);
/// --json, --quiet and --progress.
void add_presentation_options(Command& command, Presentation& presentation);
/// The last two alone.
void add_progress_options(Command& command, Presentation& presentation);

void add_output_option(Command& command, Presentation& presentation);

enum class CycleLimit { kOptional, kRequired };

/// All but the problem's options.
void add_run_options(Command& command, RunArguments& arguments, CycleLimit limit = CycleLimit::kOptional);

}  // namespace oscillon
