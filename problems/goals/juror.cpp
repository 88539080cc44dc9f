#include "problems/goals/juror.hpp"

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>
#include <utility>

#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kChangesFetchedTogether = 64;
constexpr std::size_t kMostVariablesInCache = 2000;

Constraints first_rows(const Constraints& all, std::uint32_t count) {
  return {{all.starts.begin(), all.starts.begin() + count + 1},
          {all.items.begin(), all.items.begin() + all.starts[count]}};
}

}  // namespace

IdIndex Docket::renumber() {
  std::vector<NodeId> ids(constraints.items.size());
  std::ranges::transform(constraints.items, ids.begin(), &Term::variable);
  boost::sort::spreadsort::integer_sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  IdIndex variables(std::move(ids));
  for (Term& term : constraints.items) term.variable = variables.index_of(term.variable);
  return variables;
}

Juror::Juror(const AssignmentKind& kind, Docket docket, std::vector<Value> values)
    : kind_(&kind), docket_(std::move(docket)), values_(std::move(values)) {}

void Juror::learn(std::span<const Change> changes) {
  for (const Change& change : changes) values_[change.variable] = change.value;
}

std::int64_t Juror::put_in_force(std::size_t additions) {
  const auto variables = static_cast<NodeId>(values_.size());
  cost_.reset();
  if (additions + 1 < docket_.ends.size()) {
    cost_ = kind_->cost(first_rows(docket_.constraints, docket_.ends[additions]), variables);
  } else {
    cost_ = kind_->cost(std::exchange(docket_, {}).constraints, variables);
  }
  return cost_->reset(values_);
}

void Juror::replay(std::span<const Change> changes) {
  if (rises_.size() < changes.size()) rises_.resize(changes.size());
  std::size_t count = 0;
  std::int64_t rise = 0;
  for (std::size_t index = 0; index < changes.size(); ++index) {
    if (index % kChangesFetchedTogether == 0 && values_.size() > kMostVariablesInCache) {
      const auto coming = changes.subspan(index, std::min(kChangesFetchedTogether, changes.size() - index));
      for (const Change& change : coming) __builtin_prefetch(&values_[change.variable]);
      cost_->expect(values_, coming);
    }
    const auto [time, variable, value] = changes[index];
    rise += cost_->change(values_, variable, std::exchange(values_[variable], value));
    if (index + 1 < changes.size() && changes[index + 1].time == time) continue;
    rises_[count] = {time, rise};
    count += std::exchange(rise, 0) != 0 ? 1 : 0;
  }
  rise_count_ = count;
}

}  // namespace oscillon
