#include "io/problems/table/table_columns.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/hdf5/field_columns.hpp"
#include "io/hdf5/name_columns.hpp"

namespace oscillon {
namespace {

constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();

std::vector<NodeType> read_types(const hdf5::FileReader& file) {
  std::vector<std::string> names = hdf5::read_names(file, "table_types");
  const auto states = file.read<std::uint32_t>("table_types/states", names.size());
  const auto entries = file.read<std::uint32_t>("table_types/entries", names.size());
  const auto next = hdf5::join_jagged(file, entries, file.read<std::uint32_t>("table_types/next"));
  const auto emit = hdf5::join_jagged(file, entries, file.read<Port>("table_types/emit"));
  std::vector<NodeType> types;
  for (std::uint32_t i = 0; i < names.size(); ++i) {
    file.require(states[i] > 0 && entries[i] > 0 && entries[i] % states[i] == 0, "a type's table is ragged");
    for (const std::uint32_t state : next[i])
      file.require(1 <= state && state <= states[i], "a state is out of range");
    for (const Port port : emit[i]) file.require(port <= kMaxTablePort, "a port is out of range");
    types.push_back(
        {std::move(names[i]), states[i], {next[i].begin(), next[i].end()}, {emit[i].begin(), emit[i].end()}});
  }
  return types;
}

std::vector<TableNode> read_nodes(const hdf5::FileReader& file, const std::vector<NodeType>& types) {
  std::vector<std::string> names = read_table_names(file);
  std::vector<TableNode> nodes(names.size());
  hdf5::read_field(file, "table_nodes/type", nodes, &TableNode::type);
  hdf5::read_field(file, "table_nodes/state", nodes, &TableNode::state);
  const auto frequencies = file.read<double>("table_nodes/frequency", nodes.size());
  const auto phases = file.read<double>("table_nodes/phase", nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    TableNode& node = nodes[i];
    node.name = std::move(names[i]);
    if (!std::isnan(frequencies[i])) node.frequency = frequencies[i];
    if (!std::isnan(phases[i])) node.phase = phases[i];
    const double frequency = node.frequency.value_or(1);
    const double phase = node.phase.value_or(0);
    file.require(node.type < types.size() && 1 <= node.state && node.state <= types[node.type].states &&
                     kMinFrequency <= frequency && frequency <= kMaxFrequency && 0 <= phase && phase < 1,
                 "a node's settings are out of range");
  }
  return nodes;
}

}  // namespace

void write_table_network(hdf5::FileWriter& file, const TableNetwork& table) {
  hdf5::write_names(file, "table_types", table.types, &NodeType::name);
  file.write<std::uint32_t>("table_types/states", "count", table.types, &NodeType::states);
  file.write<std::uint32_t>("table_types/entries", "count", table.types,
                            [](const NodeType& type) { return type.next.size(); });
  auto& next = file.column<std::uint32_t>("table_types/next", "state from 1");
  auto& emit = file.column<Port>("table_types/emit", "port");
  for (const NodeType& type : table.types) {
    next.append(type.next);
    emit.append(type.emit);
  }

  hdf5::write_names(file, "table_nodes", table.nodes, &TableNode::name);
  file.write<std::uint32_t>("table_nodes/type", "type from 0", table.nodes, &TableNode::type);
  file.write<std::uint32_t>("table_nodes/state", "state from 1", table.nodes, &TableNode::state);
  file.write<double>("table_nodes/frequency", "ticks per cycle", table.nodes,
                     [](const TableNode& node) { return node.frequency.value_or(kAbsent); });
  file.write<double>("table_nodes/phase", "periods", table.nodes,
                     [](const TableNode& node) { return node.phase.value_or(kAbsent); });

  file.write<NodeId>("table_connections/source", "node id", table.connections, &Connection::source);
  file.write<Port>("table_connections/output", "port", table.connections, &Connection::output);
  file.write<NodeId>("table_connections/target", "node id", table.connections, &Connection::target);
  file.write<Port>("table_connections/input", "port", table.connections, &Connection::input);
}

TableNetwork read_table_network(const hdf5::FileReader& file) {
  TableNetwork table;
  table.types = read_types(file);
  table.nodes = read_nodes(file, table.types);
  table.connections.resize(hdf5::ColumnReader<NodeId>(file, "table_connections/source").rows());
  hdf5::read_field(file, "table_connections/source", table.connections, &Connection::source);
  hdf5::read_field(file, "table_connections/output", table.connections, &Connection::output);
  hdf5::read_field(file, "table_connections/target", table.connections, &Connection::target);
  hdf5::read_field(file, "table_connections/input", table.connections, &Connection::input);
  for (const Connection& wire : table.connections) {
    file.require(wire.source < table.nodes.size() && wire.target < table.nodes.size(),
                 "a connection's node is out of range");
    const NodeType& type = table.types[table.nodes[wire.target].type];
    file.require(wire.output <= kMaxTablePort && wire.input < type.next.size() / type.states,
                 "a connection's port is out of range");
  }
  return table;
}

std::vector<std::string> read_table_names(const hdf5::FileReader& file) {
  std::vector<std::string> names = hdf5::read_names(file, "table_nodes");
  file.require(static_cast<std::int64_t>(names.size()) == file.integer("nodes"),
               "the names do not match the nodes");
  return names;
}

}  // namespace oscillon
