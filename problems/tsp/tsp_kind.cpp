#include "problems/tsp/tsp_kind.hpp"

#include <fmt/format.h>

#include "problems/tsp/tour_goal.hpp"

namespace oscillon {
namespace {

class TspKind final : public ProblemKind {
 public:
  TspKind()
      : ProblemKind({.name = "tsp",
                     .description = "a TSPLIB problem",
                     .plural = "TSPLIB problems",
                     .costs = Costs::kFromFirstAnswer,
                     .stops_when_solved = false}) {}

  [[nodiscard]] Standing start(const Problem& problem, const GivenValues& given) const override {
    const auto& tsp = problem.as<Tsp>();
    TourLog tours;
    for (const std::optional<Value> city : given) tours.best.push_back(city.value());
    if (!given.empty()) tours.best_length = tour_length(tsp, tours.best).value();
    return {.notes = notes_of(tours)};
  }

  [[nodiscard]] std::unique_ptr<Goal> goal(const GoalSetup& setup) const override {
    const auto most_tours = static_cast<std::uint64_t>(setup.parameters.at("tours"));
    return std::make_unique<TourGoal>(setup, most_tours);
  }

  [[nodiscard]] std::int64_t entry(std::size_t /*place*/, Value city) const override { return city + 1; }

  /// A TSPLIB tour file.
  [[nodiscard]] std::string text(const Answer& answer, const std::string& figures) const override {
    std::string text = "NAME : oscillon.tour\n" + marked(figures, "COMMENT :");
    if (answer.status != Status::kSolved) return text + "COMMENT : no valid tour\nEOF\n";
    text += fmt::format("COMMENT : length {}\nTYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION\n",
                        answer.cost.value(), answer.values.size());
    for (const City city : answer.values) text += fmt::format("{}\n", city + 1);
    return text + "-1\nEOF\n";
  }
};

}  // namespace

const ProblemKind& tsp_kind() {
  static const TspKind kind;
  return kind;
}

const ProblemKind& usual_kind(const Tsp& /*tsp*/) {
  return tsp_kind();
}

}  // namespace oscillon
