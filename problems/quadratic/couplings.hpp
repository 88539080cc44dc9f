#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "problems/fixed_values.hpp"
#include "problems/goals/cost.hpp"

namespace oscillon {

/// When a pair's weight counts.
enum class PairForm { kIfBothAreSet, kIfTheyDiffer };

/// Appends a constraint: two variables, which may be the same, and what they add to the cost if they count.
void list_pair(NodeId low, NodeId high, std::int64_t cost, Constraints& pairs);

/// A cost of variables that are 0 or 1, as each of them sees it. Setting one adds its *field*: its bias, and
/// the weights of its links to those that are set.
struct Couplings {
  /// Take one by reference: reading a fresh copy stalls the processor.
  struct [[gnu::packed]] Link {
    NodeId variable;
    std::int64_t weight;
  };

  /// From the rows of list_pair().
  Couplings(const Constraints& pairs, NodeId variables, PairForm form);

  /// Leaves these variables no bias and no links. Their neighbours' biases take over what those added.
  void fix(const FixedValues& fixed);

  [[nodiscard]] NodeId size() const { return links.size(); }
  [[nodiscard]] std::int64_t field(NodeId variable, const auto& values) const {
    std::int64_t sum = biases[variable];
    for (const Link& link : links[variable]) sum += link.weight * values[link.variable];
    return sum;
  }
  /// No field of this variable is further from 0. One with no reach is never to be flipped.
  [[nodiscard]] std::int64_t reach(NodeId variable) const;
  [[nodiscard]] std::int64_t greatest_reach() const;

  std::vector<std::int64_t> biases;
  /// Where the pairs were sorted, each row rises and has no variable twice. No weight is 0.
  Jagged<Link> links;
};

std::unique_ptr<Cost> follow_couplings(Couplings couplings);

}  // namespace oscillon
