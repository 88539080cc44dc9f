#pragma once

#include <mutex>

#include "actors/engine.hpp"
#include "actors/realtime/stage.hpp"

namespace oscillon::realtime {

/// The cascade budget on a wall clock. A host cannot spend a budget in one cycle of wall time, so a cycle's
/// account stays open for as long as its cascades go on or the rank is flooded.
class CascadeGuard {
 public:
  CascadeGuard(const Model& model, TileRange tiles, Stage& stage)
      : cycle_length_(model.oscillators.cycle()), stage_(stage), budget_(model, tiles) {}

  /// Returns whether the reply may go out. If not, the stage is halted.
  bool spend(TileId tile, std::uint64_t targets, Time now, NodeId node) {
    const std::lock_guard lock(mutex_);
    if (stage_.is_calm()) budget_.begin_cycle(now / cycle_length_);
    if (budget_.spend(tile, targets, now, node)) return true;
    stage_.halt();
    return false;
  }

  /// For when the actors have stopped.
  [[nodiscard]] const std::optional<Runaway>& runaway() const { return budget_.runaway(); }

 private:
  Time cycle_length_;
  Stage& stage_;
  std::mutex mutex_;
  CascadeBudget budget_;
};

}  // namespace oscillon::realtime
