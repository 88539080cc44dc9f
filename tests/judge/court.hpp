#pragma once

#include "experiment/judge/shared_jury.hpp"
#include "experiment/systems/task.hpp"
#include "problems/assignment_kind.hpp"
#include "tests/support/ranks.hpp"

namespace oscillon::testing {

using Changes = std::vector<Record>;

inline Record change(Time time, NodeId node, Value value, StepKind kind = StepKind::kTick) {
  return {{time, kind, node, 0, 0}, node, value};
}

/// What a goal is to follow. Worker w has the variables that leave w when divided by the number of workers.
struct Trial {
  Problem problem;
  std::vector<Value> values;
  Standing standing = {.score = {.best_cost = kNoCostYet}};
  std::vector<Addition> additions = {};
  bool keep_going = false;
  std::optional<double> target = std::nullopt;
  Time time = 0;
  unsigned threads = 1;
};

/// One rank's jury for a trial, with no engine.
class Court {
 public:
  explicit Court(Trial trial, Transport* shared = nullptr)
      : trial_(std::move(trial)),
        transport_(shared != nullptr ? *shared : *alone_),
        crew_(trial_.threads, transport_.stopwatch()),
        jury_(transport_, crew_, brief(), transport_.is_root() ? trial_.standing.flips : Flips()),
        time_(trial_.time) {}

  GoalSetup setup() {
    return {.kind = trial_.problem.kind(),
            .jury = jury_,
            .standing = trial_.standing,
            .time = trial_.time,
            .keep_going = trial_.keep_going,
            .enough = task().enough(),
            .additions = trial_.additions.size(),
            .problem = trial_.problem,
            .check = [whole = task()](auto values, std::size_t admitted) {
              return whole.check(values, admitted);
            }};
  }

  /// Gives the goal this rank's part of the changes up to `end`, or else up to the last of them.
  void follow(Goal& goal, const Changes& changes, std::optional<Time> end = {}) {
    std::vector<Changes> own(trial_.threads);
    for (const Record& record : changes) {
      const unsigned worker = record.node % workers();
      if (worker / trial_.threads == transport_.rank()) own[worker % trial_.threads].push_back(record);
    }
    const Time begin = std::exchange(time_, end ? *end : changes.back().step.time + 1);
    goal.follow({begin, time_, own, true});
  }

  Answer answer(const Goal& goal) {
    Outcome outcome = jury_.outcome(goal.wants_best_values());
    return transport_.is_root() ? goal.answer(std::move(outcome)) : Answer();
  }

  /// This rank's part of the trial as it stands now.
  Trial adjourned(const Goal& goal) {
    Trial later = trial_;
    later.standing = {goal.score(), jury_.flips(), goal.notes(), jury_.holding()};
    later.time = time_;
    return later;
  }

 private:
  [[nodiscard]] unsigned workers() const { return transport_.size() * trial_.threads; }
  [[nodiscard]] Task task() const {
    ModelOptions options;
    options.target = trial_.target;
    return {"", nullptr, options, trial_.problem, trial_.additions, trial_.problem};
  }

  [[nodiscard]] Brief brief() const {
    const auto variables = static_cast<NodeId>(trial_.values.size());
    std::vector<IdIndex> own;
    for (unsigned thread = 0; thread < trial_.threads; ++thread) {
      std::vector<NodeId> ids;
      for (NodeId id = transport_.rank() * trial_.threads + thread; id < variables; id += workers())
        ids.push_back(id);
      own.emplace_back(ids);
    }
    const bool has_constraints = transport_.rank() + 1 == transport_.size();
    return {trial_.problem.kind(),
            variables,
            own,
            [&](NodeId id) { return trial_.values[id]; },
            trial_.standing.holding,
            trial_.additions.size(),
            [=, source = task().pieces()](std::size_t stage) {
              return has_constraints ? source(stage, {}) : Pieces();
            }};
  }

  Trial trial_;
  std::unique_ptr<Transport> alone_ = one_rank();
  Transport& transport_;
  Crew crew_;
  SharedJury jury_;
  Time time_;
};

}  // namespace oscillon::testing
