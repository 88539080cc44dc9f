#pragma once

#include <optional>

#include "problems/goals/goal.hpp"
#include "problems/tsp/tours.hpp"

namespace oscillon {

/// Reads tours from the order in which edges fire, and answers with the shortest. The score's cost is the
/// length of the latest valid one. Tours need all firings, so rank 0 follows it alone.
class TourGoal final : public Goal {
 public:
  /// The last of `most_tours`, spoilt ones included, settles the run, unless that is 0.
  TourGoal(const GoalSetup& setup, std::uint64_t most_tours);

  void follow(const Batch& batch) override;
  std::optional<Best> best() override;

  [[nodiscard]] bool is_settled() const override { return settled_.has_value(); }
  [[nodiscard]] std::string progress() const override;
  [[nodiscard]] Answer answer(Outcome outcome) const override;
  [[nodiscard]] GoalNotes notes() const override;

 private:
  [[nodiscard]] Answer answer_now() const;
  void settle(Time time);

  Problem problem_;
  std::uint64_t most_tours_;
  TourLog tours_;
  /// Its own, since it settles within a picosecond.
  Flips flips_;
  std::optional<Answer> settled_;
  GoalNotes notes_when_settled_;
};

/// As a TourGoal keeps them.
GoalNotes notes_of(const TourLog& tours);

}  // namespace oscillon
