#pragma once

#include "cli/arguments.hpp"
#include "experiment/plan/request.hpp"

namespace oscillon {

struct Presentation {
  bool json = false;
  bool quiet = false;
  bool progress = false;
  bool exit_zero = false;
};

/// All that the commands which load a network can be told.
struct RunArguments {
  Request request;
  Presentation presentation;
};

/// --system, --colors, --drop-self-loops and --add.
void add_problem_options(Command& command, Request& request);
/// Those that decide the tiles.
void add_layout_options(Command& command, Request& request);
/// --json, --quiet and --progress.
void add_presentation_options(Command& command, Presentation& presentation);
/// The last two alone.
void add_progress_options(Command& command, Presentation& presentation);

/// Those that a study file may set: all that neither write files nor shape the output.
void add_study_options(Command& command, Request& request);

enum class CycleLimit { kOptional, kRequired };

/// All but the problem's options.
void add_run_options(Command& command, RunArguments& arguments, CycleLimit limit = CycleLimit::kOptional);

}  // namespace oscillon
