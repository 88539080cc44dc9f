#include "model/network.hpp"

#include <string>

namespace oscillon {

void Network::end_node(RuleIndex rule, std::span<const Word> node_settings) {
  if (size() == kMaxNodes) {
    throw UserError("the network is too large: the limit is " + std::to_string(kMaxNodes) + " nodes");
  }
  rules.push_back(rule);
  settings.push_row(node_settings);
  outlets.end_row();
}

}  // namespace oscillon
