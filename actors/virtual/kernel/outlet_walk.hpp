#pragma once

#include <span>

#include "actors/virtual/kernel/shard_tables.hpp"

namespace oscillon {

/// Tells the sizes of the nodes' memories, if asked for each node in order.
class MemorySizes {
 public:
  explicit MemorySizes(const ShardTables& tables) : next_large_(tables.large_sizes.begin()) {}

  std::uint32_t of(const NodeHead& node) {
    return node.capped_size < NodeHead::kMaxSize ? node.capped_size : *next_large_++;
  }

 private:
  std::vector<std::uint32_t>::const_iterator next_large_;
};

/// Goes through all outlets, node by node.
class OutletWalk {
 public:
  explicit OutletWalk(ShardTables& tables) : tables_(tables), heads_(tables.heads), sizes_(tables) {}

  [[nodiscard]] bool is_over() const { return heads_.empty(); }

  /// Calls visit(outlet, head) for each outlet of the next node.
  void next_node(const auto& visit) {
    const std::uint32_t head = heads_.front();
    const std::uint32_t stride = tables_.outlet_words;
    for (std::uint32_t end = head; end >= end_of_last_ + stride; end -= stride) {
      // Padding is zeros, and no outlet is.
      if ((tables_.nodes[end - 1] | tables_.nodes[end - stride]) != 0) visit(tables_.nodes[end - 1], head);
    }
    end_of_last_ = head + NodeHead::kWords + sizes_.of(tables_.node_at(head));
    heads_ = heads_.subspan(1);
  }

 private:
  ShardTables& tables_;
  std::span<const std::uint32_t> heads_;
  MemorySizes sizes_;
  std::uint32_t end_of_last_ = 0;
};

}  // namespace oscillon
