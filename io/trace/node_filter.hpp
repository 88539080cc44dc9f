#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// Nodes [first, end).
struct NodeRange {
  NodeId first = 0;
  NodeId end = 0;

  bool operator==(const NodeRange&) const = default;
};

struct NodeFilter {
  /// Sorted and apart. Without any, every node passes.
  std::vector<NodeRange> ranges;

  [[nodiscard]] bool passes(NodeId node) const {
    if (ranges.empty()) return true;
    const auto range = std::ranges::upper_bound(ranges, node, {}, &NodeRange::end);
    return range != ranges.end() && range->first <= node;
  }

  bool operator==(const NodeFilter&) const = default;
};

/// Reads a list such as "0-9,17,clock": ids from 0, inclusive ranges, and names, which win over numbers.
/// `names` is empty, or has the nodes' names by id.
NodeFilter parse_node_list(std::string_view text, std::span<const std::string> names, NodeId node_count);

/// The list of ids that parses back to this filter, or "all".
std::string to_string(const NodeFilter& filter);

/// For a sentence: "all nodes", "node 3" or "nodes 0-9,17".
std::string describe(const NodeFilter& filter);

/// The nodes that pass both, if there are any.
std::optional<NodeFilter> common_nodes(const NodeFilter& left, const NodeFilter& right);

}  // namespace oscillon
