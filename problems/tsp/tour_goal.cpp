#include "problems/tsp/tour_goal.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace oscillon {
namespace {

TourLog tours_in(const GoalNotes& notes) {
  if (notes.empty()) return {};
  return {notes.lists.at(0), notes.lists.at(1), notes.numbers.at(0),
          static_cast<std::uint64_t>(notes.numbers.at(1)), static_cast<std::uint64_t>(notes.numbers.at(2))};
}

}  // namespace

GoalNotes notes_of(const TourLog& tours) {
  return {
      {tours.best_length, static_cast<std::int64_t>(tours.valid), static_cast<std::int64_t>(tours.spoilt)},
      {tours.fired, tours.best}};
}

TourGoal::TourGoal(GoalSetup setup, std::uint64_t most_tours)
    : Goal(std::move(setup.standing.score)),
      problem_(std::move(setup.problem)),
      most_tours_(most_tours),
      tours_(tours_in(setup.standing.notes)) {}

void TourGoal::follow(std::span<const Record> changes) {
  const auto& tsp = problem_.as<Tsp>();
  ledger_.begin_batch();
  costs_.clear();
  for (const Record& change : changes) {
    ledger_.note(change);
    ledger_.score().cost = note_firing(tsp, change.node, tours_).value_or(score().cost);
    costs_.push_back(score().cost);
    if (most_tours_ == 0 || tours_.valid + tours_.spoilt != most_tours_ || settled_) continue;
    settled_ = answer();
    settled_->time = change.step.time;
  }
}

std::optional<Goal::Best> TourGoal::best() const {
  if (tours_.best.empty()) return std::nullopt;
  return Best{tours_.best_length, tours_.best, std::nullopt};
}

std::string TourGoal::progress() const {
  return tours_.best.empty() ? "" : fmt::format("best tour {}", tours_.best_length);
}

Answer TourGoal::answer() const {
  if (settled_) return *settled_;
  const std::optional<std::int64_t> length = tour_length(problem_.as<Tsp>(), tours_.best);
  if (!tours_.best.empty() && length != tours_.best_length)
    throw std::logic_error("the best tour fails its check");
  return {.status = length ? Status::kSolved : Status::kUnknown,
          .values = tours_.best,
          .cost = length,
          .best_cost = length,
          .flips = score().flips,
          .digest = score().digest,
          .findings = {{"tours", fmt::format(R"({{"valid":{},"spoilt":{}}})", tours_.valid, tours_.spoilt),
                        fmt::format("tours valid {}, spoilt {}\n", tours_.valid, tours_.spoilt)}}};
}

GoalNotes TourGoal::notes() const {
  return notes_of(tours_);
}

}  // namespace oscillon
