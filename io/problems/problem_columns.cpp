#include "io/problems/problem_columns.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "io/hdf5/jagged_columns.hpp"

namespace oscillon::hdf5 {
namespace {

using std::uint32_t;

constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();

template <class Named>
void write_names(FileWriter& file, const std::string& group, const std::vector<Named>& items) {
  file.write<uint32_t>(group + "/name_length", "bytes", items,
                       [](const Named& item) { return item.name.size(); });
  auto& text = file.column<char>(group + "/names", "UTF-8 bytes");
  for (const Named& item : items) text.append(item.name);
}

std::vector<std::string> read_names(const FileReader& file, const std::string& group) {
  const auto text =
      join_jagged(file, file.read<uint32_t>(group + "/name_length"), file.read<char>(group + "/names"));
  std::vector<std::string> names(text.size());
  for (uint32_t row = 0; row < text.size(); ++row) names[row].assign(text[row].begin(), text[row].end());
  return names;
}

/// Sets one field of each item from a column, a chunk at a time.
template <class Item, class T>
void read_field(const FileReader& file, const std::string& name, std::vector<Item>& items, T Item::*field) {
  ColumnReader<T> column(file, name, items.size());
  for (std::size_t row = 0; row < items.size();) {
    for (const T value : column.read(row, std::min(kChunkRows, items.size() - row)))
      items[row++].*field = value;
  }
}

void write_constraints(FileWriter& file, const std::string& group, const Cnf& cnf) {
  auto& lengths = file.column<uint32_t>(group + "/clause_length", "count");
  append_jagged(cnf.clauses, lengths, file.column<Literal>(group + "/literals", "signed variable from 1"));
}

void write(FileWriter& file, const Cnf& cnf) {
  file.set_word("problem", "cnf");
  file.set_integer("cnf_variables", cnf.variables);
  write_constraints(file, "cnf", cnf);
}

Cnf read_cnf(const FileReader& file, const std::string& group = "cnf") {
  const auto variables =
      static_cast<Literal>(file.integer("cnf_variables", 0, std::numeric_limits<Literal>::max()));
  Cnf cnf{static_cast<uint32_t>(variables), join_jagged(file, file.read<uint32_t>(group + "/clause_length"),
                                                        file.read<Literal>(group + "/literals"))};
  for (const Literal literal : cnf.clauses.items) {
    file.require(literal != 0 && -variables <= literal && literal <= variables, "a literal is out of range");
  }
  return cnf;
}

void write_constraints(FileWriter& file, const std::string& group, const Graph& graph) {
  file.write<uint32_t>(group + "/low", "vertex from 0", graph.edges, &Edge::low);
  file.write<uint32_t>(group + "/high", "vertex from 0", graph.edges, &Edge::high);
}

void write(FileWriter& file, const Graph& graph) {
  file.set_word("problem", "graph");
  file.set_integer("graph_vertices", graph.vertices);
  write_constraints(file, "graph", graph);
}

std::string group_of_addition(std::size_t index) {
  return "addition_" + std::to_string(index);
}

Graph read_graph(const FileReader& file, const std::string& group = "graph") {
  Graph graph;
  graph.vertices =
      static_cast<uint32_t>(file.integer("graph_vertices", 0, std::numeric_limits<uint32_t>::max()));
  graph.edges.resize(ColumnReader<uint32_t>(file, group + "/low").rows());
  read_field(file, group + "/low", graph.edges, &Edge::low);
  read_field(file, group + "/high", graph.edges, &Edge::high);
  for (const Edge edge : graph.edges) {
    file.require(edge.low < edge.high && edge.high < graph.vertices, "an edge is out of range");
  }
  file.require(std::ranges::adjacent_find(graph.edges, std::greater_equal()) == graph.edges.end(),
               "the edges are out of order");
  return graph;
}

void write(FileWriter& file, const Tsp& tsp) {
  file.set_word("problem", "tsp");
  file.set_integer("tsp_cities", tsp.cities);
  file.write<Distance>("tsp_pairs/distance", "distance", tsp.distances);
  file.write<double>("tsp_places/x", "coordinate", tsp.places, &Tsp::Place::x);
  file.write<double>("tsp_places/y", "coordinate", tsp.places, &Tsp::Place::y);
}

Tsp read_tsp(const FileReader& file) {
  Tsp tsp;
  tsp.cities = static_cast<City>(file.integer("tsp_cities", 1, kMaxCities));
  tsp.distances = file.read<Distance>("tsp_pairs/distance", tsp.pairs());
  if (ColumnReader<double>(file, "tsp_places/x").rows() != 0) tsp.places.resize(tsp.cities);
  read_field(file, "tsp_places/x", tsp.places, &Tsp::Place::x);
  read_field(file, "tsp_places/y", tsp.places, &Tsp::Place::y);
  return tsp;
}

void write(FileWriter& file, const TableNetwork& table) {
  file.set_word("problem", "table");
  write_names(file, "table_types", table.types);
  file.write<uint32_t>("table_types/states", "count", table.types, &NodeType::states);
  file.write<uint32_t>("table_types/entries", "count", table.types,
                       [](const NodeType& type) { return type.next.size(); });
  auto& next = file.column<uint32_t>("table_types/next", "state from 1");
  auto& emit = file.column<Port>("table_types/emit", "port");
  for (const NodeType& type : table.types) {
    next.append(type.next);
    emit.append(type.emit);
  }

  write_names(file, "table_nodes", table.nodes);
  file.write<uint32_t>("table_nodes/type", "type from 0", table.nodes, &TableNode::type);
  file.write<uint32_t>("table_nodes/state", "state from 1", table.nodes, &TableNode::state);
  file.write<double>("table_nodes/frequency", "ticks per cycle", table.nodes,
                     [](const TableNode& node) { return node.frequency.value_or(kAbsent); });
  file.write<double>("table_nodes/phase", "periods", table.nodes,
                     [](const TableNode& node) { return node.phase.value_or(kAbsent); });

  file.write<NodeId>("table_connections/source", "node id", table.connections, &Connection::source);
  file.write<Port>("table_connections/output", "port", table.connections, &Connection::output);
  file.write<NodeId>("table_connections/target", "node id", table.connections, &Connection::target);
  file.write<Port>("table_connections/input", "port", table.connections, &Connection::input);
}

std::vector<NodeType> read_types(const FileReader& file) {
  std::vector<std::string> names = read_names(file, "table_types");
  const auto states = file.read<uint32_t>("table_types/states", names.size());
  const auto entries = file.read<uint32_t>("table_types/entries", names.size());
  const auto next = join_jagged(file, entries, file.read<uint32_t>("table_types/next"));
  const auto emit = join_jagged(file, entries, file.read<Port>("table_types/emit"));
  std::vector<NodeType> types;
  for (uint32_t i = 0; i < names.size(); ++i) {
    file.require(states[i] > 0 && entries[i] > 0 && entries[i] % states[i] == 0, "a type's table is ragged");
    for (const uint32_t state : next[i])
      file.require(1 <= state && state <= states[i], "a state is out of range");
    for (const Port port : emit[i]) file.require(port <= kMaxTablePort, "a port is out of range");
    types.push_back(
        {std::move(names[i]), states[i], {next[i].begin(), next[i].end()}, {emit[i].begin(), emit[i].end()}});
  }
  return types;
}

std::vector<TableNode> read_nodes(const FileReader& file, const std::vector<NodeType>& types) {
  std::vector<std::string> names = read_node_names(file);
  std::vector<TableNode> nodes(names.size());
  read_field(file, "table_nodes/type", nodes, &TableNode::type);
  read_field(file, "table_nodes/state", nodes, &TableNode::state);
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

TableNetwork read_table(const FileReader& file) {
  TableNetwork table;
  table.types = read_types(file);
  table.nodes = read_nodes(file, table.types);
  table.connections.resize(ColumnReader<NodeId>(file, "table_connections/source").rows());
  read_field(file, "table_connections/source", table.connections, &Connection::source);
  read_field(file, "table_connections/output", table.connections, &Connection::output);
  read_field(file, "table_connections/target", table.connections, &Connection::target);
  read_field(file, "table_connections/input", table.connections, &Connection::input);
  for (const Connection& wire : table.connections) {
    file.require(wire.source < table.nodes.size() && wire.target < table.nodes.size(),
                 "a connection's node is out of range");
    const NodeType& type = table.types[table.nodes[wire.target].type];
    file.require(wire.output <= kMaxTablePort && wire.input < type.next.size() / type.states,
                 "a connection's port is out of range");
  }
  return table;
}

}  // namespace

void write_problem(FileWriter& file, const Problem& problem) {
  std::visit([&](const auto& content) { write(file, content); }, problem);
}

void write_additions(FileWriter& file, std::span<const Addition> additions) {
  if (additions.empty()) return;
  file.set_integer("additions", std::ssize(additions));
  auto& cycles = file.column<Cycle>("added/cycle", "cycle");
  for (std::size_t index = 0; index < additions.size(); ++index) {
    const auto& [cycle, constraints] = additions[index];
    cycles.push(cycle);
    if (const auto* cnf = std::get_if<Cnf>(&constraints)) {
      write_constraints(file, group_of_addition(index), *cnf);
    } else {
      write_constraints(file, group_of_addition(index), std::get<Graph>(constraints));
    }
  }
}

std::vector<Addition> read_additions(const FileReader& file) {
  std::vector<Addition> additions;
  if (!file.has("additions")) return additions;
  const bool is_cnf = read_problem_kind(file) == ProblemKind::kCnf;
  for (const Cycle cycle : file.read<Cycle>("added/cycle", file.integer("additions", 1, kMaxAdditions))) {
    file.require(cycle > (additions.empty() ? -1 : additions.back().cycle), "the additions are out of order");
    const std::string group = group_of_addition(additions.size());
    Addition& addition = additions.emplace_back();
    addition.cycle = cycle;
    if (is_cnf) {
      addition.constraints.emplace<Cnf>(read_cnf(file, group));
    } else {
      addition.constraints.emplace<Graph>(read_graph(file, group));
    }
  }
  return additions;
}

ProblemKind read_problem_kind(const FileReader& file) {
  const std::string kind = file.word("problem");
  if (kind == "cnf") return ProblemKind::kCnf;
  if (kind == "graph") return ProblemKind::kGraph;
  if (kind == "tsp") return ProblemKind::kTsp;
  file.require(kind == "table", "its kind of problem is unknown");
  return ProblemKind::kTable;
}

Problem read_problem(const FileReader& file) {
  const ProblemKind kind = read_problem_kind(file);
  if (kind == ProblemKind::kCnf) return read_cnf(file);
  if (kind == ProblemKind::kGraph) return read_graph(file);
  if (kind == ProblemKind::kTsp) return read_tsp(file);
  return read_table(file);
}

std::vector<std::string> read_node_names(const FileReader& file) {
  std::vector<std::string> names = read_names(file, "table_nodes");
  file.require(
      static_cast<std::int64_t>(names.size()) == file.integer("nodes") && std::ranges::is_sorted(names),
      "the names do not match the nodes");
  return names;
}

}  // namespace oscillon::hdf5
