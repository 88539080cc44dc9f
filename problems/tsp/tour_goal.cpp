#include "problems/tsp/tour_goal.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace oscillon {
namespace {

/// Among the notes. Those of a settled run go on.
constexpr std::size_t kNumbersOfTours = 3;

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

TourGoal::TourGoal(const GoalSetup& setup, std::uint64_t most_tours)
    : Goal(setup),
      problem_(setup.problem),
      most_tours_(most_tours),
      tours_(tours_in(setup.standing.notes)),
      flips_(setup.standing.flips) {
  const std::vector<std::int64_t>& notes = setup.standing.notes.numbers;
  if (notes.size() <= kNumbersOfTours) return;
  flips_.count = static_cast<std::uint64_t>(notes.at(kNumbersOfTours + 1));
  flips_.digest = static_cast<std::uint64_t>(notes.at(kNumbersOfTours + 2));
  // Only rank 0 has the problem.
  if (setup.check) settle(notes[kNumbersOfTours]);
}

void TourGoal::settle(Time time) {
  settled_ = answer_now();
  settled_->time = time;
  notes_when_settled_ = notes_of(tours_);
  notes_when_settled_.numbers.insert(
      notes_when_settled_.numbers.end(),
      {time, static_cast<std::int64_t>(flips_.count), static_cast<std::int64_t>(flips_.digest)});
}

void TourGoal::follow(const Batch& batch) {
  jury_.enter(batch);
  costs_.clear();
  const std::vector<Record> changes = jury_.gather(batch);
  std::int64_t shown = score_.cost;
  for (std::size_t index = 0; index < changes.size(); ++index) {
    const Time time = changes[index].step.time;
    flips_.note(changes[index]);
    score_.cost = note_firing(problem_.as<Tsp>(), changes[index].node, tours_).value_or(score_.cost);
    const bool ends_picosecond = index + 1 == changes.size() || changes[index + 1].step.time != time;
    if (ends_picosecond && score_.cost != shown) costs_.push_back({time, shown = score_.cost});
    if (most_tours_ != 0 && tours_.valid + tours_.spoilt == most_tours_ && !settled_) settle(time);
  }
}

std::optional<Goal::Best> TourGoal::best() {
  if (tours_.best.empty()) return std::nullopt;
  return Best{tours_.best_length, tours_.best, std::nullopt};
}

std::string TourGoal::progress() const {
  return tours_.best.empty() ? "" : fmt::format("best tour {}", tours_.best_length);
}

Answer TourGoal::answer(Outcome /*outcome*/) const {
  return settled_ ? *settled_ : answer_now();
}

Answer TourGoal::answer_now() const {
  const std::optional<std::int64_t> length = tour_length(problem_.as<Tsp>(), tours_.best);
  if (!tours_.best.empty() && length != tours_.best_length)
    throw std::logic_error("the best tour fails its check");
  return {.status = length ? Status::kSolved : Status::kUnknown,
          .values = tours_.best,
          .cost = length,
          .best_cost = length,
          .flips = flips_.count,
          .digest = flips_.digest,
          .findings = {{"tours", fmt::format(R"({{"valid":{},"spoilt":{}}})", tours_.valid, tours_.spoilt),
                        fmt::format("tours valid {}, spoilt {}\n", tours_.valid, tours_.spoilt)}}};
}

GoalNotes TourGoal::notes() const {
  return settled_ ? notes_when_settled_ : notes_of(tours_);
}

}  // namespace oscillon
