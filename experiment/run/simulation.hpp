#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "experiment/host/deployment.hpp"
#include "experiment/judge/panel.hpp"
#include "experiment/run/run.hpp"
#include "io/checkpoint/run_state.hpp"

namespace oscillon {

/// A run between two cycles. It fits any engine and layout.
struct Snapshot {
  /// Only rank 0 needs it.
  RunState state;
  /// Gives the state of each of a rank's tiles. Null for a run that has not started.
  std::function<TileState(TileId)> tile = {};
};

/// A placed network that runs in exact model time, a cycle at a step. It opens no file, prints nothing, and
/// shares nothing with another. The transport must outlive it, and only rank 0 needs the task.
class Simulation final : public Run {
 public:
  Simulation(Transport& transport, const Task& task, Deployment deployment, Snapshot from);
  /// Starts at time 0, with no values given.
  Simulation(Transport& transport, const Task& task, Deployment deployment);
  /// Places the task, and starts it on one thread of each rank.
  Simulation(Transport& transport, const Task& task);

  /// Runs one cycle. Once the run is settled, further cycles leave its answer as it is.
  StepReport step(const StepOrders& orders) override;
  void step() { step({}); }
  /// The nodes get it at the start of the next cycle. A snapshot taken before then does not hold it.
  void inject(Stimulus stimulus) { injected_.push_back(std::move(stimulus)); }
  Wishes agree(Wishes own, const std::string& failure) override;

  [[nodiscard]] const Blueprint& blueprint() const { return *blueprint_; }
  [[nodiscard]] Cycle cycle() const override { return cycle_; }
  [[nodiscard]] bool is_settled() const override { return verdict_.is_settled; }
  /// Rank 0 alone may ask.
  [[nodiscard]] const Goal& goal() const { return *panel_->goal(); }
  [[nodiscard]] const Score& score() const override { return goal().score(); }
  RunProgress progress() override;
  Result result() override;

  /// All of a snapshot but the tiles.
  RunState state();
  /// Hands over each of this rank's tiles in rising order, without communicating.
  void save_tiles(const std::function<void(TileId, const TileState&)>& keep) const { engine_->save(keep); }
  /// Both, in memory. It has this rank's tiles alone.
  Snapshot snapshot();

 private:
  void gather_log();
  /// Rank 0 decides, and all hear the verdict or the failure.
  void confer(const std::function<void(Referee&)>& judge);
  RunState gather_counts(bool with_tables);

  Transport& transport_;
  std::unique_ptr<const Blueprint> blueprint_;
  std::uint32_t threads_;
  Cycle cycle_;
  /// On rank 0, the counts up to the snapshot from which this run went on.
  RunState before_;
  std::unique_ptr<Engine> engine_;
  std::optional<Panel> panel_;
  Verdict verdict_;
  std::vector<Stimulus> injected_;
  CycleLog log_;
};

}  // namespace oscillon
