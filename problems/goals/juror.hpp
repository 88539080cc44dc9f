#pragma once

#include <memory>
#include <vector>

#include "model/containers/id_index.hpp"
#include "problems/goals/cost.hpp"
#include "problems/goals/lows.hpp"

namespace oscillon {

class AssignmentKind;

/// Some constraints of a problem, and then of each of its additions.
struct Docket {
  Constraints constraints;
  /// How many there are with no addition, with one, and so on.
  std::vector<std::uint32_t> ends;

  /// Numbers the variables that occur from 0, and returns their ids.
  IdIndex renumber();
};

/// Follows the cost of one worker's constraints, on its own copy of their variables' values.
class Juror {
 public:
  Juror() = default;
  Juror(const AssignmentKind& kind, Docket docket, std::vector<Value> values);

  /// Sets values without following the cost, before any constraints are in force.
  void learn(std::span<const Change> changes);
  /// The problem's constraints, and those of so many additions, never fewer than before. Returns their cost.
  std::int64_t put_in_force(std::size_t additions);

  /// Takes changes in order of time.
  void replay(std::span<const Change> changes);
  /// Those of the last replay.
  [[nodiscard]] std::span<const Rise> rises() const { return {rises_.data(), rise_count_}; }

 private:
  const AssignmentKind* kind_ = nullptr;
  /// Until all of it is in force.
  Docket docket_;
  std::vector<Value> values_;
  std::unique_ptr<Cost> cost_;
  std::vector<Rise> rises_;
  std::size_t rise_count_ = 0;
};

}  // namespace oscillon
