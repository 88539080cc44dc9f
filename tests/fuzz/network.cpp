// Network files, and the scan that prepares any TOML text for its library.

#include <algorithm>

#include "io/problems/table/read_network.hpp"
#include "io/text/toml_text.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

void check_network(const TableNetwork& network) {
  for (const NodeType& type : network.types) {
    require(type.states > 0 && !type.next.empty() && type.next.size() % type.states == 0 &&
                type.emit.size() == type.next.size(),
            "a type's tables have one shape");
    const auto [least, most] = std::ranges::minmax(type.next);
    require(least >= 1 && most <= type.states && std::ranges::max(type.emit) <= kMaxTablePort,
            "a type's entries are in range");
  }
  require(!network.nodes.empty() && std::ranges::is_sorted(network.nodes, {}, &TableNode::name),
          "nodes are in the order of their names");
  for (const TableNode& node : network.nodes) {
    const double frequency = node.frequency.value_or(1);
    const double phase = node.phase.value_or(0);
    require(node.state >= 1 && node.state <= network.types.at(node.type).states &&
                frequency >= kMinFrequency && frequency <= kMaxFrequency && phase >= 0 && phase < 1,
            "a node's settings are in range");
  }
  require(std::ranges::is_sorted(network.connections), "connections are sorted");
  for (const Connection& wire : network.connections) {
    const NodeType& source = network.types.at(network.nodes.at(wire.source).type);
    const NodeType& target = network.types.at(network.nodes.at(wire.target).type);
    require(wire.output >= 1 && wire.output <= std::ranges::max(source.emit) && wire.input >= 1 &&
                wire.input < target.next.size() / target.states,
            "a connection joins ports that exist");
  }
}

}  // namespace

void check(const std::string& input) {
  const std::optional<TableNetwork> network = read_text(input, read_network);
  if (!network) return;
  check_network(*network);
  Scanner in(file_of(input));
  const std::string strict = read_toml_text(in);
  require(read_bytes(strict, read_network).result == network, "the strict text has the same network");
}

}  // namespace oscillon::fuzz
