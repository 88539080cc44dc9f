#include "experiment/sweep/sweep.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/transport/local_transport.hpp"
#include "experiment/host/resources.hpp"
#include "experiment/sweep/folder.hpp"
#include "experiment/sweep/summary.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::uint32_t jobs_for(const SweepPlan& plan, const SweepOptions& options) {
  if (options.jobs != 0) return options.jobs;
  const std::uint32_t cores = cores_for_each_rank(survey_ranks(*make_local_transports(1).front()));
  return std::clamp(cores / plan.most_threads, 1U, kMaxJobs);
}

class Sweeper {
 public:
  Sweeper(const SweepPlan& plan, const SweepOptions& options, const Supervisor& supervisor)
      : plan_(plan),
        part_(options.part),
        folder_(options.folder, plan, part_),
        jobs_(jobs_for(plan, options)) {
    if (!folder_.warning().empty()) supervisor.warn(folder_.warning());
    for (std::size_t run = 0; run < plan.runs(); ++run) {
      if (!part_.holds(run)) continue;
      ++own_runs_;
      if (folder_.lines()[run].empty() || (options.retry_failed && folder_.failed().contains(run)))
        waiting_.push_back(run);
    }
  }

  [[nodiscard]] SweepProgress progress() const {
    const auto is_own = [&](std::size_t run) { return part_.holds(run); };
    return {own_runs_, own_runs_ - waiting_.size() - running_.size(),
            static_cast<std::size_t>(std::ranges::count_if(folder_.failed(), is_own))};
  }

  void step() {
    for (; running_.size() < jobs_ && !waiting_.empty(); waiting_.pop_front())
      running_.try_emplace(waiting_.front(), plan_.command_of(waiting_.front()), plan_.home);
    // Many parts at once would keep a shared file system busy with it.
    if (part_.is_whole() && Clock::now() >= results_due_) refresh_results();
    Child::await_any();
    record_ended();
  }

  SweepOutcome conclude() {
    const SweepProgress own = progress();
    running_.clear();
    folder_.write_results();
    const RunLines& lines = folder_.lines();
    const auto missing = static_cast<std::size_t>(std::ranges::count_if(lines, &std::string::empty));
    return {own,
            {plan_.runs(), plan_.runs() - missing, folder_.failed().size()},
            format_summary(plan_, lines),
            plan_.sets_links && had_no_links(lines)};
  }

 private:
  void record_ended() {
    for (auto job = running_.begin(); job != running_.end();) {
      const std::optional<ChildOutcome> outcome = job->second.poll();
      if (!outcome) {
        ++job;
        continue;
      }
      plan_.require_unchanged(job->first);
      folder_.record(job->first, *outcome);
      results_are_behind_ = true;
      job = running_.erase(job);
    }
  }

  /// The table is written whole, so a long one is written less often.
  void refresh_results() {
    if (!std::exchange(results_are_behind_, false)) return;
    const auto began = Clock::now();
    folder_.write_results();
    results_due_ = began + std::max<Clock::duration>(std::chrono::seconds(1), 50 * (Clock::now() - began));
  }

  const SweepPlan& plan_;
  SweepPart part_;
  SweepFolder folder_;
  std::uint32_t jobs_;
  std::size_t own_runs_ = 0;
  std::deque<std::size_t> waiting_;
  std::map<std::size_t, Child> running_;
  bool results_are_behind_ = true;
  Clock::time_point results_due_;
};

}  // namespace

SweepOutcome run_sweep(const SweepPlan& plan, const SweepOptions& options, const Supervisor& supervisor,
                       const std::function<void(const SweepProgress&)>& on_progress) {
  Sweeper sweeper(plan, options, supervisor);
  try {
    for (SweepProgress now = sweeper.progress(); now.done < now.runs && !supervisor.stop_wanted;
         now = sweeper.progress()) {
      on_progress(now);
      sweeper.step();
    }
  } catch (const UserError&) {
    // The table gets what was done, unless the disk is at fault. The first error is the one to tell.
    error_of([&] { sweeper.conclude(); });
    throw;
  }
  return sweeper.conclude();
}

}  // namespace oscillon
