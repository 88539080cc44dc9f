#include "experiment/systems/rhythms.hpp"

#include <algorithm>
#include <cmath>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// About one node in a thousand falls further below a mean.
constexpr double kDeviationsAwaited = 3;
constexpr double kFurthestDrift = 0.5;

void refuse_if(bool is_given, const std::string& reason, const std::string& option) {
  if (is_given) throw UserError(reason + ", so it cannot take " + option);
}

}  // namespace

void check_oscillators(const OscillatorOptions& options) {
  if (options.ticks != TickMode::kPoisson) return;
  refuse_if(options.jitter > 0, "--ticks poisson has no period", "--jitter");
  refuse_if(options.coupling > 0, "--ticks poisson has no phase", "--coupling");
}

void require_uniform_mismatch(const std::string& reason, const ModelOptions& options) {
  refuse_if(options.oscillators.mismatch == Mismatch::kGaussian, reason, "--mismatch gaussian");
  refuse_if(!options.frequencies_file.empty(), reason, "--frequencies");
}

void require_ideal_oscillators(const std::string& reason, const ModelOptions& options) {
  require_uniform_mismatch(reason, options);
  refuse_if(options.oscillators.jitter > 0, reason, "--jitter");
  refuse_if(options.oscillators.drift > 0, reason, "--drift");
  refuse_if(options.oscillators.coupling > 0, reason, "--coupling");
}

double slowest_frequency(const OscillatorOptions& options, Cycle cycles) {
  const double below = options.spread * (options.mismatch == Mismatch::kGaussian ? kDeviationsAwaited : 1);
  const double own = options.frequencies ? std::ranges::min(*options.frequencies) : std::max(0.0, 1 - below);
  const double walked = kDeviationsAwaited * options.drift * std::sqrt(static_cast<double>(cycles));
  return own * (1 - std::min(walked, kFurthestDrift));
}

}  // namespace oscillon
