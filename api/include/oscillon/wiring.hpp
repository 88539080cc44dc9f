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

/// To be coloured. It has no self loops, and each edge once. It lasts only for the call that it is given to.
struct Graph {
  struct Edge {
    NodeId low;
    NodeId high;
  };

  std::uint32_t vertices;
  std::uint32_t colors;
  std::vector<Edge> edges;
};

/// To be minimised: the sum of the biases of the variables that are 1, and of the weights of the couplings
/// whose two variables are. It lasts only for the call that it is given to.
struct Qubo {
  struct Coupling {
    NodeId low;
    NodeId high;
    double weight;
  };

  std::uint32_t variables;
  /// By variable.
  std::vector<double> biases;
  /// Each pair once.
  std::vector<Coupling> couplings;
};

/// How many of each a node has.
struct Shape {
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  std::size_t cells = 0;
};

/// Builds a network. Its first nodes must be the problem's variables, in order.
class Wiring {
 public:
  /// Adds a node that starts in this state, and with these as its first cells. Its others are zero.
  template <class Rule>
  NodeId add(Shape shape, const typename Rule::Node::State& state = {},
             std::span<const typename Rule::Node::Cell> cells = {}) {
    return add_node(typeid(Rule), shape,
                    {std::as_bytes(std::span(&state, 1)), std::as_bytes(cells), cells.size()});
  }

  /// Both nodes must have been added. An output may feed any number of nodes, but only one input of each.
  virtual void connect(NodeId from, Port output, NodeId to, Port input) = 0;

 protected:
  struct Start {
    std::span<const std::byte> state;
    std::span<const std::byte> cells;
    std::size_t cell_count;
  };

  ~Wiring() = default;

 private:
  virtual NodeId add_node(const std::type_info& rule, Shape shape, const Start& start) = 0;
};

}  // namespace oscillon::api
