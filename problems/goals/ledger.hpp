#pragma once

#include <span>
#include <vector>

#include "model/containers/id_index.hpp"
#include "problems/goals/cost.hpp"
#include "problems/goals/standing.hpp"

namespace oscillon {

/// Keeps the values, the flips and the digest of one worker's variables through batches of changes. It
/// reaches an earlier instant by undoing its log, so nobody has to know in advance which instant will matter.
class Ledger {
 public:
  Ledger() = default;
  /// All values here and below are by index among the variables.
  Ledger(IdIndex variables, std::vector<Value> values);

  [[nodiscard]] const IdIndex& variables() const { return variables_; }
  [[nodiscard]] const Outcome& now() const { return now_; }
  /// Before the first batch, it may be set to where a run stood. The flips may be set at any time.
  Outcome& now() { return now_; }

  /// Takes records in order of time, and returns those that are changes of its variables, until the next
  /// call. No instant before them can be reached any more, but for the marked one.
  std::span<const Change> enter(std::span<const Record> records);

  /// At the end of a picosecond of this batch. The flips since a restart are those of now.
  [[nodiscard]] Outcome at(Time time) const;

  /// Keeps the values at the end of a picosecond of this batch, at no more than a constant cost a change.
  void mark(Time time);
  /// Keeps these instead.
  void mark(std::vector<Value> values);
  /// Empty if none were kept.
  [[nodiscard]] std::vector<Value> marked_values() const;

 private:
  IdIndex variables_;
  Outcome now_;
  std::vector<Change> batch_;
  /// The changes of this batch, and while `log_leads_to_mark_` all since the mark, with their old values.
  std::vector<Change> log_;
  bool log_leads_to_mark_ = false;
  std::vector<Value> marked_;
};

}  // namespace oscillon
