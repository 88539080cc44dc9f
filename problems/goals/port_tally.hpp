#pragma once

#include <span>
#include <vector>

#include "model/record.hpp"

namespace oscillon {

struct PortCount {
  NodeId node;
  Port port;
  std::uint64_t emitted;
};

/// Counts emissions by node and port. The tallies of several workers add up.
class PortTally {
 public:
  void add(NodeId node, Port port, std::uint64_t emitted);
  void add(std::span<const Record> emissions);
  void add(std::span<const PortCount> counts);

  /// Those that are not 0.
  [[nodiscard]] std::vector<PortCount> counts() const;
  /// From port 1 to the last that the node has emitted on.
  [[nodiscard]] std::vector<std::uint64_t> of(NodeId node) const;

 private:
  /// By node, and from port 1.
  std::vector<std::vector<std::uint64_t>> emitted_;
};

}  // namespace oscillon
