#include "experiment/judge/monitor.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace oscillon {
namespace {

constexpr std::size_t kBatch = 64;
constexpr std::size_t kMostVariablesInCache = 2000;

}  // namespace

Monitor::Monitor(std::unique_ptr<Objective> objective, Score score, bool is_final)
    : objective_(std::move(objective)), is_final_(is_final), score_(std::move(score)) {
  if (!objective_) return;
  score_.cost = objective_->reset(score_.values);
  end_picosecond(0);
}

Monitor::Monitor(const Tsp& tsp, std::uint64_t most_tours, Score score)
    : tsp_(&tsp), most_tours_(most_tours), score_(std::move(score)) {}

void Monitor::extend(Time time, std::unique_ptr<Objective> objective, bool is_final) {
  objective_ = std::move(objective);
  is_final_ = is_final;
  extended_at_ = time;
  score_.cost = objective_->reset(score_.values);
  score_.best_cost = std::numeric_limits<std::int64_t>::max();
}

void Monitor::take_proof(std::vector<Record>& changes) {
  // The proof halts the network, so nothing comes after it.
  if (changes.empty() || changes.back().node < score_.values.size()) return;
  proof_ = changes.back().step.time;
  changes.pop_back();
}

void Monitor::follow(std::span<const Record> changes) {
  costs_.clear();
  const std::optional<Time> extended_at = std::exchange(extended_at_, std::nullopt);
  if (extended_at && (changes.empty() || changes.front().step.time != *extended_at))
    end_picosecond(*extended_at);
  for (std::size_t index = 0; index < changes.size(); ++index) {
    if (index % kBatch == 0 && score_.values.size() > kMostVariablesInCache) {
      expect(changes.subspan(index, std::min(kBatch, changes.size() - index)));
    }
    const Record& change = changes[index];
    const Value old_value = std::exchange(score_.values[change.node], change.what);
    ++score_.flips;
    if (change.step.kind != StepKind::kStimulus) ++score_.flips_since_restart;
    score_.digest += digest_of(change.step.time, change.node, change.what);
    if (tsp_ != nullptr) follow_tour(change);
    if (!objective_) continue;
    score_.cost += objective_->change(score_.values, change.node, old_value);
    costs_.push_back(score_.cost);
    if (index + 1 == changes.size() || changes[index + 1].step.time != change.step.time)
      end_picosecond(change.step.time);
  }
}

void Monitor::follow_tour(const Record& change) {
  TourLog& tours = score_.tours;
  score_.cost = note_firing(*tsp_, change.node, tours).value_or(score_.cost);
  costs_.push_back(score_.cost);
  if (most_tours_ != 0 && tours.valid + tours.spoilt == most_tours_ && !first_solution_)
    first_solution_ = Solution{change.step.time, score_};
}

void Monitor::expect(std::span<const Record> changes) const {
  for (const Record& change : changes) __builtin_prefetch(&score_.values[change.node]);
  if (objective_) objective_->expect(changes);
}

void Monitor::end_picosecond(Time time) {
  score_.best_cost = std::min(score_.best_cost, score_.cost);
  if (score_.cost == 0 && is_final_ && !first_solution_) first_solution_ = Solution{time, score_};
}

}  // namespace oscillon
