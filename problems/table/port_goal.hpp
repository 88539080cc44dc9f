#pragma once

#include "problems/goals/goal.hpp"

namespace oscillon {

/// Answers with what each node of a TableNetwork has emitted on each port. It is never settled.
class PortGoal final : public Goal {
 public:
  explicit PortGoal(const GoalSetup& setup);

  void follow(const Batch& batch) override { jury_.enter(batch); }
  void count(std::span<const PortCount> emissions) override { tally_.add(emissions); }

  [[nodiscard]] bool is_settled() const override { return false; }
  [[nodiscard]] std::string progress() const override { return {}; }
  [[nodiscard]] Answer answer(Outcome outcome) const override;
  [[nodiscard]] GoalNotes notes() const override;

 private:
  Problem problem_;
  PortTally tally_;
};

/// As a PortGoal keeps them.
GoalNotes notes_of(std::span<const PortCount> counts);

}  // namespace oscillon
