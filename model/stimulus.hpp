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
  static Stimulus for_variables(Port port) { return {Audience::kVariables, port, 0, {}}; }
  static Stimulus for_rule(RuleIndex rule, Port port) { return {Audience::kRule, port, rule, {}}; }
  static Stimulus for_nodes(std::vector<NodeId> nodes, Port port) {
    std::ranges::sort(nodes);
    return {Audience::kNodes, port, 0, std::move(nodes)};
  }

  [[nodiscard]] Port port() const { return port_; }

  /// `variables` is how many the network has.
  [[nodiscard]] bool reaches(NodeId node, RuleIndex rule, NodeId variables) const {
    if (audience_ == Audience::kNodes) return std::ranges::binary_search(nodes_, node);
    return audience_ == Audience::kRule ? rule == rule_ : node < variables;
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
