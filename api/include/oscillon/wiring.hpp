#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <typeinfo>
#include <vector>

#include "oscillon/node.hpp"

namespace oscillon::api {

/// Nodes count from 0, in the order in which they are added.
using NodeId = std::uint32_t;
/// As in DIMACS: v or -v for variable v, from 1.
using Literal = std::int32_t;

/// Without repeated literals, tautologies and empty clauses. It lasts only for the call that it is given to.
struct Formula {
  std::uint32_t variables;
  std::vector<std::span<const Literal>> clauses;
};

/// How many of each a node has.
struct Shape {
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  std::size_t cells = 0;
};

/// Builds a network. Its first nodes must be the formula's variables, in order.
class Wiring {
 public:
  /// Adds a node that starts in this state, with its cells zero.
  template <class Rule>
  NodeId add(Shape shape, const typename Rule::Node::State& state = {}) {
    return add_node(typeid(Rule), shape, std::as_bytes(std::span(&state, 1)));
  }

  /// Both nodes must have been added. An output may feed any number of nodes, but only one input of each.
  virtual void connect(NodeId from, Port output, NodeId to, Port input) = 0;

 protected:
  ~Wiring() = default;

 private:
  virtual NodeId add_node(const std::type_info& rule, Shape shape, std::span<const std::byte> state) = 0;
};

}  // namespace oscillon::api
