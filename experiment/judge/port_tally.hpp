#pragma once

#include <span>
#include <vector>

#include "io/checkpoint/run_state.hpp"
#include "io/results/result.hpp"

namespace oscillon {

/// Counts the emissions of one rank's nodes by port.
class PortTally {
 public:
  void add(NodeId node, Port port, std::uint64_t emitted);
  void add(std::span<const Record> emissions);
  void add(std::span<const PortCount> counts);

  /// Those that are not 0.
  [[nodiscard]] std::vector<PortCount> counts() const;
  /// For every output of every node.
  [[nodiscard]] std::vector<PortCounts> by_name(const TableNetwork& network) const;

 private:
  /// By node, and from port 1.
  std::vector<std::vector<std::uint64_t>> emitted_;
};

}  // namespace oscillon
