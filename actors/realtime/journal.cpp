#include "actors/realtime/journal.hpp"

namespace oscillon::realtime {

std::vector<Record> take_before(std::vector<Record>& records, Time time) {
  const auto later =
      std::ranges::partition_point(records, [&](const Record& record) { return record.step.time < time; });
  std::vector<Record> taken(records.begin(), later);
  records.erase(records.begin(), later);
  return taken;
}

void Journal::note(Step step, NodeId node, const Value* value, std::span<const Port> ports) {
  if (!keeps_emissions_) ports = {};
  if (value == nullptr && ports.empty()) return;
  const std::lock_guard lock(mutex_);
  step.time = now();
  if (value != nullptr) changes_.push_back({step, node, *value});
  for (const Port port : ports) emissions_.push_back({step, node, port});
}

Journal::Pages Journal::take(bool last) {
  const std::lock_guard lock(mutex_);
  const Time until = last ? std::min(now() + 1, end_) : now();
  return {take_before(changes_, until), take_before(emissions_, until), until};
}

}  // namespace oscillon::realtime
