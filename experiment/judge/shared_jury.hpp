#pragma once

#include <optional>

#include "actors/transport/post.hpp"
#include "experiment/judge/seating.hpp"
#include "model/containers/run_merger.hpp"
#include "problems/goals/jury.hpp"

namespace oscillon {

/// A jury of all the workers of a run. Each keeps its own variables, and follows its own constraints. Once
/// for each batch, a change goes to those whose constraints hold its variable; no one sees them all.
class SharedJury final : public Jury {
 public:
  /// Every rank makes one together. The flips so far are those that all ranks give.
  SharedJury(Transport& transport, Crew& crew, Brief brief, Flips flips);

  void enter(const Batch& batch) override;
  Lows replay(const Batch& batch, const Quest& quest) override;
  std::vector<Record> gather(const Batch& batch) override;
  std::optional<Time> first_signal(const Batch& batch) override;
  std::vector<CostAt> curve(const Quest& quest, std::int64_t shown) override;
  std::int64_t put_in_force(std::size_t additions) override;
  [[nodiscard]] bool is_plainly_unsatisfiable(std::size_t stage) const override {
    return seating_.plainly_unsatisfiable.at(stage);
  }
  void settle(Time time) override;
  void mark_best(Time time) override;
  std::vector<Value> best_values() override;

  // Every rank calls these together.
  /// Where it settled, or else stands. Rank 0 gets the values.
  Outcome outcome(bool with_best_values);
  Flips flips();

  // These are about this rank's variables alone.
  void note_restart();
  [[nodiscard]] std::uint64_t flips_since_restart() const;
  [[nodiscard]] Holding holding() const;
  /// They must come thread by thread.
  [[nodiscard]] std::vector<Value> values_of(std::span<const NodeId> variables) const;

 private:
  void open_post();
  void tell_followers(unsigned thread, std::span<const Change> changes);
  void deliver_mail();
  [[nodiscard]] std::vector<std::span<const Rise>> rises() const;
  /// As it settled, if it has.
  [[nodiscard]] const Outcome& outcome_of(std::size_t thread) const;
  Flips sum(std::span<const Flips> own);
  std::vector<Value> gather_values(std::vector<std::vector<Value>> by_thread);

  Transport& transport_;
  Crew& crew_;
  NodeId variables_;
  Seating seating_;
  std::vector<Seat>& seats_ = seating_.seats;
  /// By thread, once it has settled.
  std::vector<Outcome> settled_;

  // A lone worker has none of these.
  /// By thread, and by worker.
  std::vector<std::vector<Mailbag>> outboxes_;
  std::optional<Post> post_;
  std::vector<RunMerger<Change>> mergers_;
};

}  // namespace oscillon
