#pragma once

#include "cli/arguments.hpp"

// Each adds one command, from the file of that name.

namespace oscillon {

void add_solve(Command& root);
void add_run(Command& root);
void add_resume(Command& root);
void add_compile(Command& root);
void add_placement(Command& root);
void add_generate(Command& root);
void add_sweep(Command& root);
void add_replay(Command& root);
void add_fabric(Command& root);
void add_trace(Command& root);
void add_systems(Command& root);

}  // namespace oscillon
