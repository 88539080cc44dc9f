#include "problems/goals/port_tally.hpp"

namespace oscillon {

void PortTally::add(NodeId node, Port port, std::uint64_t emitted) {
  if (node >= emitted_.size()) emitted_.resize(node + 1);
  if (port > emitted_[node].size()) emitted_[node].resize(port);
  emitted_[node][port - 1] += emitted;
}

void PortTally::add(std::span<const Record> emissions) {
  for (const Record& emission : emissions) add(emission.node, emission.what, 1);
}

void PortTally::add(std::span<const PortCount> counts) {
  for (const PortCount& count : counts) add(count.node, count.port, count.emitted);
}

std::vector<PortCount> PortTally::counts() const {
  std::vector<PortCount> counts;
  for (NodeId node = 0; node < emitted_.size(); ++node) {
    for (Port port = 1; port <= emitted_[node].size(); ++port) {
      if (emitted_[node][port - 1] > 0) counts.push_back({node, port, emitted_[node][port - 1]});
    }
  }
  return counts;
}

std::vector<std::uint64_t> PortTally::of(NodeId node) const {
  return node < emitted_.size() ? emitted_[node] : std::vector<std::uint64_t>();
}

}  // namespace oscillon
