#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// The paper's f and g as tables. Entry [port * states + state - 1]; port 0 is the tick.
struct NodeType {
  std::string name;
  std::uint32_t states = 0;
  /// States count from 1.
  std::vector<std::uint32_t> next;
  std::vector<Port> emit;

  bool operator==(const NodeType&) const = default;
};

/// The bounds of TableNode::frequency.
inline constexpr double kMinFrequency = 1e-6;
inline constexpr double kMaxFrequency = 1e4;
inline constexpr Port kMaxTablePort = 65535;

struct TableNode {
  std::string name;
  std::uint32_t type = 0;
  std::uint32_t state = 1;
  /// Ticks a cycle. Drawn if absent.
  std::optional<double> frequency;
  /// The time of the first tick, in periods, in [0, 1). Drawn if absent.
  std::optional<double> phase;

  bool operator==(const TableNode&) const = default;
};

struct Connection {
  NodeId source;
  Port output;
  NodeId target;
  Port input;

  auto operator<=>(const Connection&) const = default;
};

/// A network of user-defined nodes.
struct TableNetwork {
  std::vector<NodeType> types;
  /// Their names differ. From a file, they are in the byte order of those.
  std::vector<TableNode> nodes;
  /// Sorted. An output feeds at most one input of each node.
  std::vector<Connection> connections;

  bool operator==(const TableNetwork&) const = default;
};

class ProblemKind;
const ProblemKind& usual_kind(const TableNetwork& network);

}  // namespace oscillon
