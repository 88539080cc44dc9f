#include "problems/goals/ledger.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace oscillon {
namespace {

constexpr std::size_t kFetchedAhead = 8;

}  // namespace

Ledger::Ledger(IdIndex variables, std::vector<Value> values)
    : variables_(std::move(variables)), now_{std::move(values), {}} {}

std::span<const Change> Ledger::enter(std::span<const Record> records) {
  // A copy of the values is paid for once the log has grown as large as one.
  if (log_leads_to_mark_ && log_.size() * sizeof(Change) > now_.values.size() * sizeof(Value))
    mark(marked_values());
  if (!log_leads_to_mark_) log_.clear();

  if (batch_.size() < records.size()) batch_.resize(records.size());
  std::size_t count = 0;
  for (std::size_t place = 0; place < records.size(); ++place) {
    if (place + 2 * kFetchedAhead < records.size()) {
      variables_.prefetch_bucket(records[place + 2 * kFetchedAhead].node);
      variables_.prefetch_ids(records[place + kFetchedAhead].node);
    }
    const Record& record = records[place];
    const std::uint32_t index = variables_.index_of(record.node);
    if (index == IdIndex::kAbsent) continue;
    __builtin_prefetch(&now_.values[index], 1);
    now_.flips.note(record);
    batch_[count++] = {record.step.time, index, record.what};
  }
  const std::span<const Change> changes(batch_.data(), count);
  for (auto entry = log_.insert(log_.end(), changes.begin(), changes.end()); entry != log_.end(); ++entry)
    std::swap(entry->value, now_.values[entry->variable]);
  return changes;
}

Outcome Ledger::at(Time time) const {
  Outcome then = now_;
  for (auto entry = log_.rbegin(); entry != log_.rend() && entry->time > time; ++entry) {
    const Value undone = std::exchange(then.values[entry->variable], entry->value);
    --then.flips.count;
    then.flips.digest -= digest_of(entry->time, variables_.id_at(entry->variable), undone);
  }
  return then;
}

void Ledger::mark(Time time) {
  log_.erase(log_.begin(), std::ranges::upper_bound(log_, time, {}, &Change::time));
  log_leads_to_mark_ = true;
}

void Ledger::mark(std::vector<Value> values) {
  marked_ = std::move(values);
  log_leads_to_mark_ = false;
}

std::vector<Value> Ledger::marked_values() const {
  if (!log_leads_to_mark_) return marked_;
  std::vector<Value> values = now_.values;
  for (const Change& entry : std::views::reverse(log_)) values[entry.variable] = entry.value;
  return values;
}

}  // namespace oscillon
