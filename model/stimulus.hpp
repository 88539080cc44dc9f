#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// An input from outside the network, as a restart is. It passes no fabric, and is never late or lost. The
/// rule of each node that it reaches must have that input.
class Stimulus {
 public:
  /// But for some, which must be in rising order.
  static Stimulus for_variables(Port port, std::vector<NodeId> spared = {}) {
    return {Audience::kVariables, port, 0, std::move(spared)};
  }
  static Stimulus for_rule(RuleIndex rule, Port port) { return {Audience::kRule, port, rule, {}}; }
  static Stimulus for_nodes(std::vector<NodeId> nodes, Port port) {
    std::ranges::sort(nodes);
    return {Audience::kNodes, port, 0, std::move(nodes)};
  }

  [[nodiscard]] Port port() const { return port_; }

  /// `variables` is how many the network has.
  [[nodiscard]] bool reaches(NodeId node, RuleIndex rule, NodeId variables) const {
    if (audience_ == Audience::kRule) return rule == rule_;
    const bool is_listed = std::ranges::binary_search(nodes_, node);
    return audience_ == Audience::kNodes ? is_listed : node < variables && !is_listed;
  }

 private:
  enum class Audience { kVariables, kRule, kNodes };

  Stimulus(Audience audience, Port port, RuleIndex rule, std::vector<NodeId> nodes)
      : audience_(audience), port_(port), rule_(rule), nodes_(std::move(nodes)) {}

  Audience audience_;
  Port port_;
  RuleIndex rule_;
  std::vector<NodeId> nodes_;
};

}  // namespace oscillon
