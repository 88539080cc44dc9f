#include "experiment/observers/stall_watch.hpp"

#include <fmt/format.h>

#include <utility>

namespace oscillon {
namespace {

constexpr Cycle kFirstStallCheck = 100;

}  // namespace

StallWatch::StallWatch(const Run& run, std::string advice, const Supervisor& supervisor)
    : run_(run),
      advice_(std::move(advice)),
      supervisor_(supervisor),
      next_check_(run.cycle() + kFirstStallCheck) {}

void StallWatch::observe(const StepReport& /*report*/) {
  if (run_.cycle() < next_check_) return;
  const Score& score = run_.score();
  next_check_ = 2 * run_.cycle();
  const auto best_before = std::exchange(best_at_last_check_, score.best_cost);
  if (!best_before) return;
  if (score.best_cost == 0 || 4 * score.best_cost < 3 * *best_before) return;
  supervisor_.warn(fmt::format("the search has stalled at {} violated after {} cycles; {}", score.best_cost,
                               run_.cycle(), advice_));
  next_check_ = kNever;
}

}  // namespace oscillon
