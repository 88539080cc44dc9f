#pragma once

#include <optional>

#include "problems/goals/goal.hpp"
#include "problems/tsp/tours.hpp"

namespace oscillon {

/// Reads tours from the order in which edges fire, and answers with the shortest. The score's cost is the
/// length of the latest valid one.
class TourGoal final : public Goal {
 public:
  /// The last of `most_tours`, spoilt ones included, settles the run, unless that is 0.
  TourGoal(GoalSetup setup, std::uint64_t most_tours);

  void follow(std::span<const Record> changes) override;

  [[nodiscard]] bool is_settled() const override { return settled_.has_value(); }
  [[nodiscard]] std::optional<Best> best() const override;
  [[nodiscard]] std::string progress() const override;
  [[nodiscard]] Answer answer() const override;

 private:
  [[nodiscard]] GoalNotes notes() const override;

  Problem problem_;
  std::uint64_t most_tours_;
  TourLog tours_;
  std::optional<Answer> settled_;
};

/// As a TourGoal keeps them.
GoalNotes notes_of(const TourLog& tours);

}  // namespace oscillon
