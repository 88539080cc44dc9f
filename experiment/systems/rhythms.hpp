#pragma once

#include <string>

#include "experiment/request.hpp"

// What the options do to oscillators, for the solvers that must adapt to that or refuse it. In a refusal,
// `reason` names the solver and says why, as in "sat-spiking runs on one clock".

namespace oscillon {

/// Refuses options that contradict each other, whatever the solver.
void check_oscillators(const OscillatorOptions& options);

/// Refuses Gaussian mismatch and given frequencies.
void require_uniform_mismatch(const std::string& reason, const ModelOptions& options);
/// Refuses those, and jitter, drift and coupling.
void require_ideal_oscillators(const std::string& reason, const ModelOptions& options);

/// The ticks a cycle that nearly all nodes keep up over so many cycles.
double slowest_frequency(const OscillatorOptions& options, Cycle cycles);

}  // namespace oscillon
