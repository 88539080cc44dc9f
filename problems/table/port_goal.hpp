#pragma once

#include "problems/goals/goal.hpp"

namespace oscillon {

/// Answers with what each node of a TableNetwork has emitted on each port. It is never settled.
class PortGoal final : public Goal {
 public:
  explicit PortGoal(GoalSetup setup);

  void follow(std::span<const Record> changes) override;
  void count(std::span<const PortCount> emissions) override { tally_.add(emissions); }

  [[nodiscard]] bool is_settled() const override { return false; }
  [[nodiscard]] std::string progress() const override { return {}; }
  [[nodiscard]] Answer answer() const override;

 private:
  [[nodiscard]] GoalNotes notes() const override;

  Problem problem_;
  PortTally tally_;
};

/// As a PortGoal keeps them.
GoalNotes notes_of(std::span<const PortCount> counts);

}  // namespace oscillon
