#pragma once

// With clock.cpp linked in, `Clock` gives the simulated time of the rank that reads it.

namespace oscillon {

/// Whether SimGrid has called the timer in clock.cpp, as it must have once MPI has started.
bool is_computing_timed();

}  // namespace oscillon
