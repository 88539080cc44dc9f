#pragma once

#include "model/network.hpp"
#include "oscillon/system.hpp"

namespace oscillon {

/// A user's wiring function, bound to a problem.
struct UserWiring {
  std::span<const detail::RuleFacts> rules;
  NodeId variables;
  std::function<void(api::Wiring&)> run;
};

struct NodeInputs {
  RuleIndex rule;
  Port count;
};

// These two run it, but only count.
NetworkSize measure_wiring(const UserWiring& wiring);
std::vector<NodeInputs> inputs_by_node(const UserWiring& wiring);

/// Runs it, and refuses whatever the engines could not run.
Network build_wiring(const UserWiring& wiring);

}  // namespace oscillon
