#include "experiment/judge/cost_curve.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/containers/run_merger.hpp"

namespace oscillon {
namespace {

/// Returns what each rank has for this one's range.
std::vector<std::vector<Rise>> deal_by_time(Transport& transport, std::span<const Rise> own,
                                            const Quest& quest) {
  const Time width = (quest.end - quest.begin) / transport.size() + 1;
  std::vector<Bytes> messages(transport.size());
  for (Rank rank = 0; rank < transport.size(); ++rank) {
    const auto end = std::ranges::lower_bound(own, quest.begin + (rank + 1) * width, {}, &Rise::time);
    append_flat<Rise>(messages[rank], {own.begin(), end});
    own = {end, own.end()};
  }
  std::vector<std::vector<Rise>> runs;
  for (const Bytes& message : transport.all_to_all(std::move(messages)))
    runs.push_back(from_bytes<Rise>(message));
  return runs;
}

}  // namespace

std::vector<CostAt> share_cost_curve(Transport& transport, std::vector<std::span<const Rise>> shares,
                                     const Quest& quest, std::int64_t shown) {
  const Rise opening{quest.begin, quest.cost - shown};
  if (transport.is_root() && opening.amount != 0) shares.emplace_back(&opening, 1);
  RunMerger<Rise> merger;
  std::span<const Rise> rises = merger.merge(std::move(shares));

  std::vector<std::vector<Rise>> dealt;
  if (transport.size() > 1) {
    dealt = deal_by_time(transport, rises, quest);
    rises = merger.merge({dealt.begin(), dealt.end()});
    std::vector<std::int64_t> by_range(transport.size());
    for (const Rise rise : rises) by_range[transport.rank()] += rise.amount;
    transport.reduce(by_range, Reduction::kSum);
    shown += std::reduce(by_range.begin(), by_range.begin() + transport.rank());
  }

  std::vector<CostAt> curve;
  curve.reserve(rises.size());
  std::int64_t cost = shown;
  for (std::size_t index = 0; index < rises.size(); ++index) {
    cost += rises[index].amount;
    const bool ends_picosecond = index + 1 == rises.size() || rises[index + 1].time != rises[index].time;
    if (ends_picosecond && cost != shown) curve.push_back({rises[index].time, shown = cost});
  }
  return curve;
}

}  // namespace oscillon
