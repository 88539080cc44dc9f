#pragma once

#include "experiment/supervisor.hpp"

namespace oscillon {

/// Gives SIGHUP back the effect that it had before any library was loaded.
void reclaim_hangup();

/// From now on SIGUSR1 asks for a checkpoint. The supervisor must last as long as the process.
void forward_checkpoint_signal(Supervisor& supervisor);

/// Has the first Ctrl-C that asks a run to stop say so on standard error.
void answer_interrupts();

/// From now on Ctrl-C, SIGTERM, SIGXCPU and SIGHUP, unless that is ignored, ask it to stop.
/// A further Ctrl-C, a second or more later, kills at once.
void forward_stop_signals();

}  // namespace oscillon
