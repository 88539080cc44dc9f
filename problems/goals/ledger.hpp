#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "model/record.hpp"
#include "problems/goals/standing.hpp"

namespace oscillon {

/// Keeps the values, the flips and the digest through batches of changes. It reaches an earlier instant by
/// undoing its log, so nobody has to know in advance which instant will matter.
class Ledger {
 public:
  explicit Ledger(Score score) : score_(std::move(score)) {}

  [[nodiscard]] const Score& score() const { return score_; }
  /// The costs are the goal's to fill in.
  Score& score() { return score_; }

  /// From now on, no instant before the present can be reached, but for the marked one.
  void begin_batch();

  /// Takes changes in model order, and returns the variable's old value.
  Value note(const Record& change) {
    const Value old_value = std::exchange(score_.values[change.node], change.what);
    ++score_.flips;
    if (change.step.kind != StepKind::kStimulus) ++score_.flips_since_restart;
    score_.digest += digest_of(change.step.time, change.node, change.what);
    // Member by member, since a copy of a whole entry would wait for the stores that built it.
    Entry& entry = log_.emplace_back();
    entry.time = change.step.time;
    entry.node = change.node;
    entry.old_value = old_value;
    return old_value;
  }

  /// The values, flips and digest at the end of a picosecond of this batch.
  [[nodiscard]] Score score_at(Time time) const;

  /// Keeps the values at the end of a picosecond of this batch, at no more than a constant cost a change.
  void mark(Time time);
  /// Keeps these instead.
  void mark(std::vector<Value> values);
  [[nodiscard]] std::vector<Value> marked_values() const;

 private:
  struct Entry {
    Time time;
    NodeId node;
    Value old_value;
  };

  Score score_;
  /// The changes of this batch, and while `log_leads_to_mark_` all since the mark.
  std::vector<Entry> log_;
  bool log_leads_to_mark_ = false;
  std::vector<Value> marked_;
};

}  // namespace oscillon
