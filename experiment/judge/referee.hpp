#pragma once

#include <optional>

#include "actors/cascade_budget.hpp"
#include "experiment/judge/monitor.hpp"
#include "experiment/plan/run_plan.hpp"
#include "io/results/result.hpp"

namespace oscillon {

/// What a rank has to say at the end of a cycle, beside its value changes.
struct Remarks {
  std::optional<Runaway> runaway;
  bool failed = false;
  bool stop_wanted = false;
  bool checkpoint_wanted = false;

  void add(const Remarks& other) {
    runaway = earlier(runaway, other.runaway);
    failed = failed || other.failed;
    stop_wanted = stop_wanted || other.stop_wanted;
    checkpoint_wanted = checkpoint_wanted || other.checkpoint_wanted;
  }
};

/// What every rank does between two cycles, in this order.
struct Verdict {
  bool fail = false;
  bool report_progress = false;
  bool checkpoint = false;
  bool stop = false;
  /// For the next cycle.
  Port stimulus = 0;
  /// Whether an addition comes into force with it.
  bool adds = false;
};

/// Decides on rank 0, between cycles, how the run goes on.
class Referee {
 public:
  /// Takes the score out of the plan.
  Referee(RunPlan& plan, const Program& program, std::optional<double> time_limit,
          const Supervisor& supervisor);

  Monitor& monitor() { return monitor_; }

  /// `cycle` is the next to run. Throws if the network ran away.
  Verdict judge(Cycle cycle, const Remarks& remarks);

  /// Puts the next addition in force, as a verdict has said, and returns the time of that.
  Time admit_addition();

  /// Fills in the status and all that comes from the monitor, after checking the answer again.
  void conclude(Cycle cycle, Result& result) const;

  /// Whether the run is to stop because its problem is settled.
  [[nodiscard]] bool has_answer() const;

 private:
  [[nodiscard]] bool seeks_tours() const { return kind_of(plan_.input.problem) == ProblemKind::kTsp; }
  [[nodiscard]] bool is_unsatisfiable() const {
    return plainly_unsatisfiable_ || refutation_ || monitor_.proof();
  }
  [[nodiscard]] bool awaits_additions() const { return admitted_ < plan_.input.additions.size(); }
  [[nodiscard]] std::span<const Addition> in_force() const {
    return {plan_.input.additions.data(), admitted_};
  }
  Monitor make_monitor(Score score);
  /// For the problem and the additions in force.
  std::unique_ptr<Objective> present_objective();
  void watch_for_stall(Cycle cycle);

  const RunPlan& plan_;
  const ModelOptions& options_;
  const Program& program_;
  std::optional<double> time_limit_;
  const Supervisor& supervisor_;
  std::size_t admitted_;
  /// The problem with the additions in force, if there are any.
  Problem grown_;
  Monitor monitor_;
  bool plainly_unsatisfiable_;
  /// Where the run stood when an empty clause was added.
  std::optional<Monitor::Solution> refutation_;
  double last_progress_ = 0;
  /// The best cost is compared each time that the run has doubled in length.
  Cycle next_stall_check_;
  std::optional<std::int64_t> best_at_stall_check_;
};

}  // namespace oscillon
