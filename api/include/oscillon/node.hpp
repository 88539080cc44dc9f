#pragma once

#include <cstdint>
#include <span>

// What a rule works on. docs/rules.md lists a rule's members.

namespace oscillon::detail {
template <class R>
class AdaptedRule;
}

namespace oscillon::api {

/// Inputs and outputs each count from 1. Output 0 emits nothing.
using Port = std::uint32_t;

/// A handle on one node's private memory: its State, and as many Cells as the wiring gave it.
template <class NodeState, class NodeCell = std::uint32_t>
class Node {
 public:
  using State = NodeState;
  using Cell = NodeCell;

  State* operator->() const { return state_; }
  [[nodiscard]] std::span<Cell> cells() const { return cells_; }

 private:
  template <class R>
  friend class detail::AdaptedRule;

  Node(State& state, std::span<Cell> cells) : state_(&state), cells_(cells) {}

  State* state_;
  std::span<Cell> cells_;
};

}  // namespace oscillon::api
