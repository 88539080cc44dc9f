#include <tsl/robin_set.h>

#include <cmath>
#include <tuple>

#include "io/problems/codec.hpp"
#include "io/problems/table/read_network.hpp"
#include "io/text/scanner.hpp"
#include "io/text/words.hpp"
#include "problems/table/table_wiring.hpp"
#include "python/array_checks.hpp"
#include "python/held_problems.hpp"

namespace oscillon::python {
namespace {

std::vector<NodeType> types_of(const ArrayChecks& checks, const TableArrays& arrays) {
  Scanner in(bytes_of(arrays.types_toml), "<types>");
  const std::vector<NodeType> sorted = read_node_types(in);
  std::vector<NodeType> types;
  for (const std::string& name : arrays.type_names) {
    const auto found = std::ranges::lower_bound(sorted, name, {}, &NodeType::name);
    if (found == sorted.end() || found->name != name)
      checks.refuse("the type " + in_quotes(name) + " has no tables");
    types.push_back(*found);
  }
  return types;
}

void check_names(const ArrayChecks& checks, const std::vector<std::string>& names) {
  tsl::robin_set<std::string_view> seen(2 * names.size());
  for (std::size_t node = 0; node < names.size(); ++node) {
    const std::string& name = names[node];
    if (name.empty() || has_control_character(name))
      checks.refuse("node", node,
                    fmt::format("the name {} is empty or holds a control character", in_quotes(name)));
    if (!seen.insert(name).second)
      checks.refuse("node", node, "an earlier node has the name " + in_quotes(name));
  }
}

std::vector<TableNode> nodes_of(const ArrayChecks& checks, TableArrays& arrays,
                                const std::vector<NodeType>& types) {
  std::vector<TableNode> nodes(checks.count("nodes", std::ssize(arrays.types), 1, kMaxNodes));
  checks.require_length("names", arrays.names.size(), nodes.size());
  checks.require_length("states", arrays.states.size(), nodes.size());
  checks.require_length("frequencies", arrays.frequencies.size(), nodes.size());
  checks.require_length("phases", arrays.phases.size(), nodes.size());
  check_names(checks, arrays.names);
  for (std::size_t id = 0; id < nodes.size(); ++id) {
    TableNode& node = nodes[id];
    node.name = std::move(arrays.names[id]);
    node.type = checks.entry("node", id, "type", arrays.types[id], 0, std::ssize(types) - 1);
    node.state = checks.entry("node", id, "state", arrays.states[id], 1, types[node.type].states);
    const double frequency = arrays.frequencies[id];
    const double phase = arrays.phases[id];
    if (frequency < kMinFrequency || frequency > kMaxFrequency) {
      checks.refuse("node", id,
                    fmt::format("the frequency must be from {} to {} ticks a cycle, not {}", kMinFrequency,
                                kMaxFrequency, frequency));
    }
    if (phase < 0 || phase >= 1)
      checks.refuse("node", id,
                    fmt::format("the phase must be at least 0 and below 1 period, not {}", phase));
    if (!std::isnan(frequency)) node.frequency = frequency;
    if (!std::isnan(phase)) node.phase = phase;
  }
  return nodes;
}

std::vector<Connection> connections_of(const ArrayChecks& checks, Integers columns,
                                       const TableNetwork& network) {
  const std::vector<Port> outputs = output_counts(network);
  std::vector<Connection> all(columns.size() / 4);
  for (std::size_t row = 0; row < all.size(); ++row) {
    const auto entry = [&](std::size_t column, const char* what, std::int64_t least, std::int64_t most) {
      return checks.entry("connection", row, what, columns[4 * row + column], least, most);
    };
    const NodeId source = entry(0, "source node", 0, std::ssize(network.nodes) - 1);
    const NodeId target = entry(2, "target node", 0, std::ssize(network.nodes) - 1);
    const NodeType& type = network.types[network.nodes[target].type];
    all[row] = {source, entry(1, "output", 1, outputs[network.nodes[source].type]), target,
                entry(3, "input", 1, std::ssize(type.next) / type.states - 1)};
  }
  if (!std::ranges::is_sorted(all)) std::ranges::sort(all);
  const auto but_for_input = [](const Connection& wire) {
    return std::tuple(wire.source, wire.output, wire.target);
  };
  if (const auto twice = std::ranges::adjacent_find(all, {}, but_for_input); twice != all.end()) {
    checks.refuse(fmt::format(
        "output {} of node {} feeds node {} twice; an output may feed only one input of each node",
        twice->output, twice->source, twice->target));
  }
  return all;
}

}  // namespace

HeldProblem held_table_network(const Naming& naming, TableArrays arrays) {
  const ArrayChecks checks(naming.name);
  TableNetwork network;
  network.types = types_of(checks, arrays);
  network.nodes = nodes_of(checks, arrays, network.types);
  network.connections = connections_of(checks, arrays.connections, network);
  return [problem = Problem(std::move(network))](const ReadOptions& /*options*/, Numbering& /*numbering*/) {
    return problem;
  };
}

}  // namespace oscillon::python
