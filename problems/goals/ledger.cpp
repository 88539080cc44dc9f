#include "problems/goals/ledger.hpp"

#include <algorithm>
#include <ranges>

namespace oscillon {

void Ledger::begin_batch() {
  // A copy of the values is paid for once the log has grown as large as one.
  if (log_leads_to_mark_ && log_.size() * sizeof(Entry) > score_.values.size() * sizeof(Value))
    mark(marked_values());
  if (!log_leads_to_mark_) log_.clear();
}

Score Ledger::score_at(Time time) const {
  Score score = score_;
  for (auto entry = log_.rbegin(); entry != log_.rend() && entry->time > time; ++entry) {
    const Value undone = std::exchange(score.values[entry->node], entry->old_value);
    --score.flips;
    score.digest -= digest_of(entry->time, entry->node, undone);
  }
  return score;
}

void Ledger::mark(Time time) {
  log_.erase(log_.begin(), std::ranges::upper_bound(log_, time, {}, &Entry::time));
  log_leads_to_mark_ = true;
}

void Ledger::mark(std::vector<Value> values) {
  marked_ = std::move(values);
  log_leads_to_mark_ = false;
}

std::vector<Value> Ledger::marked_values() const {
  if (!log_leads_to_mark_) return marked_;
  std::vector<Value> values = score_.values;
  for (const Entry& entry : std::views::reverse(log_)) values[entry.node] = entry.old_value;
  return values;
}

}  // namespace oscillon
