#include "problems/quadratic/couplings.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace oscillon {
namespace {

/// Calls visit(low, high, cost), with successive rows of one pair as one.
void for_each_distinct_pair(const Constraints& pairs, const auto& visit) {
  std::int64_t cost = 0;
  for (std::size_t row = 0; row < pairs.size(); ++row) {
    const Term low = pairs[row][0];
    const Term high = pairs[row][1];
    cost += static_cast<std::int64_t>(std::uint64_t{high.word} << 32 | low.word);
    if (row + 1 < pairs.size() && pairs[row + 1][0].variable == low.variable &&
        pairs[row + 1][1].variable == high.variable)
      continue;
    if (cost != 0) visit(low.variable, high.variable, std::exchange(cost, 0));
  }
}

class CouplingCost final : public Cost {
 public:
  explicit CouplingCost(Couplings couplings) : couplings_(std::move(couplings)) {}

  std::int64_t reset(std::span<const Value> values) override {
    std::int64_t twice = 0;
    for (NodeId variable = 0; variable < couplings_.size(); ++variable) {
      if (values[variable] != 0) twice += couplings_.biases[variable] + couplings_.field(variable, values);
    }
    return twice / 2;
  }

  std::int64_t change(std::span<const Value> values, NodeId variable, Value old_value) override {
    return couplings_.field(variable, values) * (std::int64_t{values[variable]} - old_value);
  }

  void expect(std::span<const Value> values, std::span<const Change> changes) const override {
    for (const Change& change : changes) {
      __builtin_prefetch(&couplings_.links.starts[change.variable]);
      __builtin_prefetch(&couplings_.biases[change.variable]);
    }
    for (const Change& change : changes) {
      const std::span<const Couplings::Link> links = couplings_.links[change.variable];
      __builtin_prefetch(links.data());
      __builtin_prefetch(links.data() + links.size());
    }
    if (couplings_.size() < kValuesInCache) return;
    for (const Change& change : changes) {
      for (const Couplings::Link& link : couplings_.links[change.variable])
        __builtin_prefetch(&values[link.variable]);
    }
  }

 private:
  static constexpr NodeId kValuesInCache = 50'000;

  Couplings couplings_;
};

}  // namespace

void list_pair(NodeId low, NodeId high, std::int64_t cost, Constraints& pairs) {
  pairs.items.push_back({low, static_cast<Word>(cost)});
  pairs.items.push_back({high, static_cast<Word>(cost >> 32)});
  pairs.end_row();
}

Couplings::Couplings(const Constraints& pairs, NodeId variables, PairForm form) : biases(variables) {
  // Two values differ by x + y - 2xy.
  const bool is_cut = form == PairForm::kIfTheyDiffer;
  for_each_distinct_pair(pairs, [&](NodeId low, NodeId high, std::int64_t cost) {
    if (is_cut == (low == high)) return;
    biases[low] += cost;
    if (is_cut) biases[high] += cost;
  });
  links = Jagged<Link>::grouped(variables, [&](auto add) {
    for_each_distinct_pair(pairs, [&](NodeId low, NodeId high, std::int64_t cost) {
      if (low == high) return;
      add(low, Link{high, is_cut ? -2 * cost : cost});
      add(high, Link{low, is_cut ? -2 * cost : cost});
    });
  });
}

void Couplings::fix(const FixedValues& fixed) {
  if (fixed.empty()) return;
  const GivenValues values = fixed.by_variable(size());
  Jagged<Link> kept;
  for (NodeId variable = 0; variable < size(); ++variable) {
    for (const Link& link : links[variable]) {
      if (const std::optional<Value> value = values[link.variable]) {
        biases[variable] += link.weight * *value;
      } else if (!values[variable]) {
        kept.items.push_back(link);
      }
    }
    kept.end_row();
    if (values[variable]) biases[variable] = 0;
  }
  links = std::move(kept);
}

std::int64_t Couplings::reach(NodeId variable) const {
  std::int64_t sum = std::abs(biases[variable]);
  for (const Link& link : links[variable]) sum += std::abs(link.weight);
  return sum;
}

std::int64_t Couplings::greatest_reach() const {
  std::int64_t greatest = 0;
  for (NodeId variable = 0; variable < size(); ++variable) greatest = std::max(greatest, reach(variable));
  return greatest;
}

std::unique_ptr<Cost> follow_couplings(Couplings couplings) {
  return std::make_unique<CouplingCost>(std::move(couplings));
}

}  // namespace oscillon
