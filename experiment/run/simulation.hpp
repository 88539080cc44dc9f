#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "experiment/host/deployment.hpp"
#include "experiment/judge/panel.hpp"
#include "experiment/run/run.hpp"
#include "io/checkpoint/run_state.hpp"

namespace oscillon {

/// A run between two cycles. It fits either exact engine, and any layout whose tiles it can give.
struct Snapshot {
  /// But for the holding, only rank 0 needs it.
  RunState state;
  /// Gives the state of each of a rank's tiles. Null for a run that has not started.
  std::function<TileState(TileId)> tile = {};
};

/// A placed network that runs in exact model time, a cycle at a step. It opens no file, prints nothing, and
/// shares nothing with another. The transport must outlive it, and only rank 0 needs the task.
class Simulation final : public Run {
 public:
  Simulation(Transport& transport, const Task& task, Deployment deployment, Snapshot from);
  /// Starts at time 0, from drawn values.
  Simulation(Transport& transport, const Task& task, Deployment deployment);
  /// Places the task, and starts it on one thread of each rank.
  Simulation(Transport& transport, const Task& task);

  /// Runs one cycle. Once the run is settled, further cycles leave its answer as it is.
  StepReport step(const StepOrders& orders) override;
  /// The same with its agreement, for those who step it without the driver.
  void step();
  /// Each of the nodes gets an event on that input, at the start of the next cycle.
  void inject(std::vector<NodeId> nodes, Port port);
  [[nodiscard]] const std::vector<std::vector<Word>>& injections() const { return injected_; }
  /// The same sum gives every rank the last step's verdict.
  Wishes agree(Wishes own, const std::string& failure) override;

  [[nodiscard]] Cycle cycle() const override { return cycle_; }
  [[nodiscard]] bool is_settled() const override { return verdict_.is_settled || goal().is_settled(); }
  [[nodiscard]] const Score& score() const override { return goal().score(); }
  [[nodiscard]] Holding holding() const override { return panel_.referee().jury().holding(); }
  std::vector<NodePhase> phases(Cycle cycle, const std::function<bool(NodeId)>& is_wanted) override;
  Flips flips() { return panel_.referee().jury().flips(); }
  /// Rank 0 gets the variables' values, as they were when it settled if it has.
  std::vector<Value> values() { return panel_.referee().jury().outcome(false).values; }
  /// Rank 0 gets it.
  Answer answer() { return panel_.result(static_cast<double>(cycle_)).answer; }
  /// The best so far, if there is any. Rank 0 gets its values.
  std::optional<Goal::Best> best() { return panel_.referee().goal().best(); }
  RunProgress progress() override;
  Result result() override;

  // What passes between these two counts for none of the result's seconds.
  void stop_clock() { spent_ += crew_.take_time_spent(); }
  void start_clock() { crew_.take_time_spent(); }

  /// All of a snapshot but the tiles.
  RunState state();
  /// Hands over each of this rank's tiles in rising order, without communicating.
  void save_tiles(const std::function<void(TileId, const TileState&)>& keep) const { engine_->save(keep); }
  /// Both, in memory. It has this rank's tiles alone.
  Snapshot snapshot();

 private:
  [[nodiscard]] const Goal& goal() const { return panel_.referee().goal(); }
  StepReport judge(Cycle cycle, const StepOrders& orders);
  [[noreturn]] void fail();
  void close_link_interval();
  RunState gather_counts(bool with_tables);

  Transport& transport_;
  std::unique_ptr<const Blueprint> blueprint_;
  std::uint32_t threads_;
  Cycle cycle_;
  /// On rank 0, the counts up to the snapshot from which this run went on, and the links' history up to now.
  RunState before_;
  Crew crew_;
  /// It comes first, so that what it needs only while it is made does not add to the engine's tables.
  Panel panel_;
  std::unique_ptr<Engine> engine_;
  /// As of the last agreement.
  Verdict verdict_;
  std::string failure_;
  bool has_agreed_ = false;
  /// As in a RunState.
  std::vector<std::vector<Word>> injected_;
  CycleLog log_;
  std::vector<Record> reported_changes_;
  /// Summed over this rank's workers.
  TimeSpent spent_;
};

}  // namespace oscillon
