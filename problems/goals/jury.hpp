#pragma once

#include <optional>
#include <span>
#include <vector>

#include "problems/goals/lows.hpp"

namespace oscillon {

/// What one rank's nodes did in picoseconds [begin, end).
struct Batch {
  Time begin;
  Time end;
  /// By thread, in order of time. A change in a node that is no variable is a *signal*: the one way in which
  /// such a node speaks to the outside.
  std::span<const std::vector<Record>> changes;
  /// Whether the whole curve of the cost is wanted.
  bool wants_costs = false;

  /// The changes of nodes below this one, in model order.
  [[nodiscard]] std::vector<Record> in_model_order(NodeId variables) const {
    std::vector<Record> all;
    for (const std::vector<Record>& own : changes) all.insert(all.end(), own.begin(), own.end());
    std::erase_if(all, [&](const Record& record) { return record.node >= variables; });
    sort_records(all);
    return all;
  }
};

/// The workers who keep the variables' values and the constraints between them, as a goal sees them. Every
/// rank calls each member together, and gets the same answer unless it says otherwise.
class Jury {
 public:
  virtual ~Jury() = default;

  /// Each batch goes to one of these two. This one follows the values alone.
  virtual void enter(const Batch& batch) = 0;
  virtual Lows replay(const Batch& batch, const Quest& quest) = 0;

  /// Rank 0 gets all the variables' changes, in model order.
  virtual std::vector<Record> gather(const Batch& batch) = 0;
  virtual std::optional<Time> first_signal(const Batch& batch) = 0;
  /// The picoseconds of the last replay that changed the cost, each on one rank. The first is set against
  /// `shown`.
  virtual std::vector<CostAt> curve(const Quest& quest, std::int64_t shown) = 0;

  /// The problem's constraints, and those of so many additions, never fewer than before. Returns their cost.
  virtual std::int64_t put_in_force(std::size_t additions) = 0;
  /// Of the problem for 0, and otherwise of that addition.
  [[nodiscard]] virtual bool is_plainly_unsatisfiable(std::size_t stage) const = 0;

  // Each keeps the values at the end of a picosecond of the last batch, or after it.
  /// For the answer. It must come before the other.
  virtual void settle(Time time) = 0;
  virtual void mark_best(Time time) = 0;
  /// Rank 0 gets them.
  virtual std::vector<Value> best_values() = 0;
};

}  // namespace oscillon
