#include "problems/table/table_wiring.hpp"

#include <algorithm>
#include <limits>

#include "problems/table/table_rule.hpp"

namespace oscillon {

std::vector<Word> pack_tables(const TableNetwork& table_network) {
  std::vector<Word> tables;
  for (const NodeType& type : table_network.types) {
    tables.push_back(type.states);
    for (std::size_t entry = 0; entry < type.next.size(); ++entry) {
      tables.push_back(type.next[entry] - 1);
      tables.push_back(type.emit[entry]);
    }
  }
  return tables;
}

std::vector<Port> output_counts(const TableNetwork& table_network) {
  std::vector<Port> counts;
  counts.reserve(table_network.types.size());
  for (const NodeType& type : table_network.types) counts.push_back(std::ranges::max(type.emit));
  return counts;
}

NetworkSize tables_size(const TableNetwork& table_network) {
  const std::vector<Port> outputs_by_type = output_counts(table_network);
  std::uint64_t outputs = 0;
  for (const TableNode& node : table_network.nodes) outputs += outputs_by_type[node.type];
  return {.nodes = table_network.nodes.size(),
          .outlets = outputs,
          .lists = outputs,
          .targets = table_network.connections.size(),
          .memory_words = table_network.nodes.size() * TableRule::Node::words_for(0)};
}

Network wire_tables(const TableNetwork& table_network) {
  std::vector<Word> table_starts;
  const std::vector<Port> outputs_by_type = output_counts(table_network);
  Word table_start = 0;
  for (const NodeType& type : table_network.types) {
    table_starts.push_back(table_start);
    table_start += static_cast<Word>(1 + 2 * type.next.size());
  }

  constexpr double kDrawn = std::numeric_limits<double>::quiet_NaN();
  Network network;
  for (const TableNode& node : table_network.nodes) {
    // Each outlet has a list of its own, with the same number.
    for (Port output = 0; output < outputs_by_type[node.type]; ++output) {
      network.outlets.items.push_back(static_cast<ListId>(network.outlets.items.size()));
    }
    const TableRule::Setup setup{table_starts[node.type], node.state - 1, node.frequency.value_or(kDrawn),
                                 node.phase.value_or(kDrawn)};
    network.end_node(0, std::bit_cast<TableRule::SetupWords>(setup));
  }
  network.lists = Jagged<Target>::grouped(network.outlets.items.size(), [&](auto add) {
    for (const Connection& connection : table_network.connections) {
      const auto outlets = network.outlets[connection.source];
      if (connection.output > outlets.size()) continue;
      add(outlets[connection.output - 1], Target{connection.target, connection.input});
    }
  });
  network.variables = network.size();
  network.neighbour_lists = network.lists.size();
  return network;
}

}  // namespace oscillon
