#include "io/problems/table/read_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "io/text/toml_file.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"
#include "problems/chip/node.hpp"

namespace oscillon {
namespace {

const toml::node& required(const Fields& fields, std::string_view key, const toml::node& owner,
                           std::string_view what) {
  if (!fields.contains(key)) refuse(owner, fmt::format("{} lacks '{}'", what, key));
  return *fields.at(key);
}

void check_name(std::string_view name, const toml::node& node) {
  if (name.empty() || has_control_character(name)) {
    refuse(node, fmt::format("the name {} is empty or holds a control character", in_quotes(name)));
  }
}

/// The number of columns in the first row of a table.
std::uint32_t count_states(const toml::node& table, const std::string& what) {
  const toml::array& rows = as_array(table, what);
  if (rows.empty() || as_array(rows[0], "a row of " + what).empty()) {
    refuse(table, what + " is empty; it needs a row for the tick, with an entry for each state");
  }
  if (rows.size() - 1 > kMaxTablePort) {
    refuse(table, fmt::format("{} passes the limit of {} input ports", what, kMaxTablePort));
  }
  return static_cast<std::uint32_t>(rows[0].as_array()->size());
}

std::vector<std::uint32_t> read_table(const toml::node& table, const std::string& what, std::uint32_t states,
                                      std::uint32_t least, std::uint32_t most) {
  const std::string row_name = "a row of " + what;
  const std::string entry_name = "an entry of " + what;
  std::vector<std::uint32_t> entries;
  for (const toml::node& row : as_array(table, what)) {
    const toml::array& cells = as_array(row, row_name);
    if (cells.size() != states) {
      refuse(row, fmt::format(
                      "row {} of {} has {} entries, but the first row of 'next' has {}, one for each state",
                      entries.size() / states, what, cells.size(), states));
    }
    for (const toml::node& cell : cells) entries.push_back(as_integer(cell, entry_name, least, most));
  }
  return entries;
}

NodeType read_chip_type(std::string_view name, const toml::node& node, const std::string& what) {
  const std::uint32_t states = as_integer(node, what, 2, kMaxChipStates);
  if (states % 2 != 0) refuse(node, fmt::format("{} must be 2, 4, 6 or 8 states, not {}", what, states));
  NodeType type{std::string(name), states, {}, {}};
  for (Port input = 0; input < allowing(states); ++input) {
    for (std::uint32_t state = 0; state < states; ++state) {
      type.next.push_back(next_chip_state(input, state) + 1);
      type.emit.push_back(chip_output(input, state));
    }
  }
  return type;
}

NodeType read_type(std::string_view name, const toml::node& node) {
  check_name(name, node);
  const std::string what = "type " + in_quotes(name);
  const Fields fields = as_fields(node, what, {"next", "emit", "chip"});
  if (fields.contains("chip")) {
    if (fields.size() > 1) refuse(node, what + " has 'chip', so it takes neither 'next' nor 'emit'");
    return read_chip_type(name, *fields.at("chip"), "'chip' of " + what);
  }
  const toml::node& next = required(fields, "next", node, what);
  const toml::node& emit = required(fields, "emit", node, what);
  const std::uint32_t states = count_states(next, "'next' of " + what);
  NodeType type{std::string(name), states, read_table(next, "'next' of " + what, states, 1, states),
                read_table(emit, "'emit' of " + what, states, 0, kMaxTablePort)};
  if (type.emit.size() != type.next.size()) {
    refuse(emit, fmt::format("{} has {} rows in 'next' but {} in 'emit'; both need one for each input port",
                             what, type.next.size() / states, type.emit.size() / states));
  }
  return type;
}

class NetworkReader {
 public:
  /// toml++ keeps keys in byte order, which is the order of the ids.
  void read_types(const toml::node& types) {
    for (const auto& [name, node] : as_table(types, "'types'")) {
      type_ids_.emplace(name.str(), network_.types.size());
      const NodeType& type = network_.types.emplace_back(read_type(name.str(), node));
      outputs_.push_back(std::ranges::max(type.emit));
    }
  }

  void read_nodes(const toml::node& nodes) {
    for (const auto& [name, node] : as_table(nodes, "'nodes'")) {
      node_ids_.emplace(name.str(), network_.nodes.size());
      network_.nodes.push_back(read_node(name.str(), node));
    }
    if (network_.nodes.empty()) refuse(nodes, "the network has no nodes");
  }

  /// Without its quotes, a key such as a.1 arrives as tables within tables: `prefix` holds their keys.
  void read_connections(const toml::node& connections, const std::string& prefix) {
    for (const auto& [key, targets] : as_table(connections, "'connections'")) {
      const std::string name = prefix + std::string(key.str());
      if (targets.is_table() && !targets.as_table()->empty()) {
        read_connections(targets, name + ".");
        continue;
      }
      const Endpoint source = find_endpoint(name, targets, /*is_output=*/true);
      if (targets.is_string()) {
        connect(source, targets);
      } else {
        for (const toml::node& target : as_array(targets, "the targets of " + in_quotes(name))) {
          connect(source, target);
        }
      }
    }
  }

  TableNetwork finish() && {
    std::ranges::stable_sort(wires_, {}, &Wire::connection);
    for (const auto& [wire, place] : wires_) {
      if (!network_.connections.empty()) check_distinct(network_.connections.back(), wire, *place);
      network_.connections.push_back(wire);
    }
    return std::move(network_);
  }

 private:
  struct Endpoint {
    NodeId node;
    Port port;
  };
  struct Wire {
    Connection connection;
    const toml::node* place;
  };

  [[nodiscard]] TableNode read_node(std::string_view name, const toml::node& node) const {
    check_name(name, node);
    const std::string what = "node " + in_quotes(name);
    if (node.is_table() && node.as_table()->is_homogeneous(toml::node_type::table)) {
      refuse(node, what + " holds only tables; a name with a dot needs quotes, as in \"a.b\" = { ... }");
    }
    const Fields fields = as_fields(node, what, {"type", "state", "frequency", "phase"});
    const toml::node& type = required(fields, "type", node, what);
    const std::string& type_name = as_text(type, "the type of " + what);
    const auto found = type_ids_.find(type_name);
    if (found == type_ids_.end())
      refuse(type, fmt::format("{} has the unknown type {}", what, in_quotes(type_name)));

    TableNode result{std::string(name), found->second, 1, {}, {}};
    for (const auto& [key, value] : fields) {
      const std::string field = fmt::format("the {} of {}", key, what);
      if (key == "state") {
        result.state = as_integer(*value, field, 1, network_.types[result.type].states);
      } else if (key == "frequency") {
        const double frequency = result.frequency.emplace(as_number(*value, field));
        if (frequency < kMinFrequency || frequency > kMaxFrequency) {
          refuse(*value, fmt::format("{} must be from {} to {} ticks a cycle, not {}", field, kMinFrequency,
                                     kMaxFrequency, frequency));
        }
      } else if (key == "phase") {
        const double phase = result.phase.emplace(as_number(*value, field));
        if (phase < 0 || phase >= 1) {
          refuse(*value, fmt::format("{} must be at least 0 and below 1 period, not {}", field, phase));
        }
      }
    }
    return result;
  }

  /// The port follows the last dot, so that a name may hold dots too.
  [[nodiscard]] Endpoint find_endpoint(std::string_view text, const toml::node& place, bool is_output) const {
    const std::size_t dot = text.rfind('.');
    const char* end = text.data() + text.size();
    Port port = 0;
    const auto [stop, error] = std::from_chars(text.data() + (dot + 1), end, port);
    if (dot == text.npos || stop != end || error == std::errc::invalid_argument) {
      refuse(place, fmt::format("expected NODE.PORT, as in \"a.1\", but found {}", in_quotes(text)));
    }
    const std::string_view name = text.substr(0, dot);
    const auto found = node_ids_.find(name);
    if (found == node_ids_.end()) {
      refuse(place, fmt::format("{} names the unknown node {}", in_quotes(text), in_quotes(name)));
    }
    const std::uint32_t type_id = network_.nodes[found->second].type;
    const NodeType& type = network_.types[type_id];
    const std::size_t ports = is_output ? outputs_[type_id] : type.next.size() / type.states - 1;
    if (port < 1 || port > ports) {
      const char* side = is_output ? "output" : "input";
      refuse(place, fmt::format("the port of {} is out of range: type {} has {}", in_quotes(text),
                                in_quotes(type.name),
                                ports == 0 ? fmt::format("no {} ports", side)
                                           : fmt::format("{} ports 1 to {}", side, ports)));
    }
    return {found->second, port};
  }

  void connect(Endpoint source, const toml::node& place) {
    const Endpoint target = find_endpoint(as_text(place, "a target"), place, /*is_output=*/false);
    wires_.push_back({{source.node, source.port, target.node, target.port}, &place});
  }

  void check_distinct(const Connection& one, const Connection& other, const toml::node& place) const {
    if (std::tie(one.source, one.output, one.target) != std::tie(other.source, other.output, other.target))
      return;
    refuse(place,
           fmt::format("output {} of {} feeds node {} twice, on inputs {} and {}; an output may feed only "
                       "one input of each node",
                       one.output, in_quotes(network_.nodes[one.source].name),
                       in_quotes(network_.nodes[one.target].name), one.input, other.input));
  }

  TableNetwork network_;
  /// The highest port on which each type emits.
  std::vector<Port> outputs_;
  /// The keys point into the parsed file.
  std::unordered_map<std::string_view, std::uint32_t> type_ids_;
  std::unordered_map<std::string_view, NodeId> node_ids_;
  std::vector<Wire> wires_;
};

}  // namespace

std::vector<NodeType> read_node_types(Scanner& in) {
  std::vector<NodeType> types;
  for (const toml::table file = parse_toml(in); const auto& [name, node] : file)
    types.push_back(read_type(name.str(), node));
  return types;
}

TableNetwork read_network(const std::string& path) {
  Scanner in(path);
  const toml::table file = parse_toml(in);
  const Fields fields = as_fields(file, "a network file", {"types", "nodes", "connections"});
  for (const char* section : {"types", "nodes"}) {
    if (!fields.contains(section))
      throw UserError(in.name(), fmt::format("the network has no [{}]", section));
  }
  NetworkReader reader;
  reader.read_types(*fields.at("types"));
  reader.read_nodes(*fields.at("nodes"));
  if (fields.contains("connections")) reader.read_connections(*fields.at("connections"), "");
  return std::move(reader).finish();
}

}  // namespace oscillon
