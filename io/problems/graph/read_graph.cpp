#include "io/problems/graph/read_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "io/problems/dimacs_header.hpp"
#include "io/problems/weighted_lines.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

constexpr DimacsTerms kGraphTerms{"vertices", "edges", kMaxEdges, false};

[[noreturn]] void refuse_edge_count(const Scanner& in, const DimacsHeader& header, std::size_t listed,
                                    std::size_t distinct) {
  std::string cause =
      fmt::format("the header promises {} edges, but the file lists {}", header.constraints, listed);
  if (distinct != listed) cause += fmt::format(" ({} distinct)", distinct);
  if (listed < header.constraints) cause += ": it is cut short, or the header is wrong";
  if (2 * listed == header.constraints && listed == distinct) {
    cause +=
        fmt::format("; if the file is whole, the header counts each edge twice, so change it to {}", listed);
  }
  throw UserError(in.name(), header.line, cause);
}

/// Whether fewer than `wanted` edges can come after these, if they rise as the rows of a triangle do.
bool ends_its_triangle(const ListedGraph& list, std::uint64_t wanted) {
  const Edge last = list.edge(list.edge_count() - 1);
  const bool is_lower = last.low > last.high;
  for (std::size_t index = 0; index + 1 < list.edge_count(); ++index) {
    const Edge edge = list.edge(index);
    if ((edge.low > edge.high) != is_lower || edge >= list.edge(index + 1)) return false;
  }
  const auto pairs_among = [](std::uint64_t vertices) { return vertices * (vertices - 1) / 2; };
  const std::uint64_t vertices = list.graph.vertices;
  const std::uint64_t later = is_lower ? pairs_among(vertices) - pairs_among(last.low) - last.high - 1
                                       : pairs_among(vertices - last.low) - (last.high - last.low);
  return later < wanted;
}

/// A header may count the lines, the distinct edges, or each edge twice. The last looks like a file that has
/// lost half of its edges, and passes only where no such half could exist.
void check_edge_count(const Scanner& in, const DimacsHeader& header, const ListedGraph& list) {
  const std::size_t listed = list.edge_count();
  if (header.constraints == listed) return;
  std::vector<Edge> edges(listed);
  for (std::size_t index = 0; index < listed; ++index)
    edges[index] = edge_between(list.edge(index).low, list.edge(index).high);
  sort_distinct(edges);
  if (header.constraints == edges.size()) return;
  const std::uint64_t vertices = header.variables;
  if (header.constraints == 2 * listed && listed == edges.size() &&
      (header.constraints > vertices * (vertices - 1) / 2 || ends_its_triangle(list, listed)))
    return;
  refuse_edge_count(in, header, listed, edges.size());
}

DimacsHeader read_preamble(Scanner& in) {
  std::uint64_t left = in.take_integer_in_line("the length of the preamble");
  in.skip_line();
  in.take_line_end();
  Scanner preamble(
      [&](char* buffer, std::size_t size) {
        const std::size_t wanted = std::min<std::uint64_t>(size, left);
        if (in.take_bytes(buffer, wanted) < wanted) {
          throw UserError(in.name(), "the binary graph ends inside its preamble: the file is cut short");
        }
        left -= wanted;
        return wanted;
      },
      in.name(), in.line());
  if (!take_dimacs_mark(preamble)) {
    preamble.fail("a lone first number starts a binary graph, but its preamble has no 'p edge' line");
  }
  if (is_keyword(preamble.word(), {"cnf"}))
    preamble.fail("a lone first number starts a binary graph, but this is a CNF header");
  if (!at_graph_word(preamble)) preamble.fail_expecting("'edge' after 'p'");
  const DimacsHeader header = read_dimacs_header(preamble, kGraphTerms);
  while (preamble.find_word()) preamble.skip_line();
  return header;
}

/// PACE's files have no `e` before an edge.
ListedGraph read_edge_lines(Scanner& in, const DimacsHeader& header, GraphReading& reading) {
  ListedGraph list{{header.variables, {}}};
  while (in.find_word()) {
    const bool is_marked = (in.initial() == 'e' || in.initial() == 'E') && in.word().size() == 1;
    if (!is_marked && !in.at_number()) {
      // Vertex weights, and how the graph was generated.
      if (!is_keyword(in.word(), {"n", "d", "v", "x"}))
        refuse_word_after_header(in, "an edge, as in 'e 1 2'");
      if (is_keyword(in.word(), {"n"})) reading.skipped_vertex_weights = true;
      in.skip_line();
      continue;
    }
    if (is_marked) in.skip_bytes(1);
    const std::uint32_t one = take_declared_vertex(in, header.variables);
    const std::uint32_t other = take_declared_vertex(in, header.variables);
    std::optional<double> weight;
    if (list.has_weights() || (list.edge_count() == 0 && reading.wants_weights && in.find_word_in_line()))
      weight = take_closing_weight(in);
    if (in.find_word_in_line()) {
      const bool may_be_weight = in.at_real() && !reading.wants_weights;
      in.fail_expecting(fmt::format("the end of the line after an edge's two vertices{}",
                                    may_be_weight ? " (only --problem maxcut takes a weight there)" : ""));
    }
    if (one == other && !reading.drop_self_loops) in.fail(reading.self_loop_cause(one));
    if (list.edge_count() == std::size_t{2} * header.constraints) {
      in.fail(
          fmt::format("the header promises {} edges, but the file lists more, even if each is given twice",
                      header.constraints));
    }
    list.add(one - 1, other - 1, weight);
  }
  return list;
}

}  // namespace

bool at_graph_word(Scanner& in) {
  return is_keyword(in.word(), {"edge", "edges", "col", "tw", "td", "tdp", "ds", "cep", "tww"});
}

ListedGraph read_dimacs_graph(Scanner& in, GraphReading& reading) {
  const DimacsHeader header = read_dimacs_header(in, kGraphTerms);
  refuse_new_variables(in, header, kGraphTerms, reading.joins);
  ListedGraph list = read_edge_lines(in, header, reading);
  check_edge_count(in, header, list);
  return list;
}

bool at_binary_graph(Scanner& in) {
  if (!in.at_number()) return false;
  Scanner start(bytes_of(std::string(in.ahead().substr(0, 256))), in.name());
  start.treat_as_spaces(",;\"");
  start.skip_word();
  if (start.find_word_in_line() || !start.take_line_end()) return false;
  return !start.find_word() || is_keyword(start.word(), {"p"});
}

ListedGraph read_binary_graph(Scanner& in, GraphReading& reading) {
  const DimacsHeader header = read_preamble(in);
  refuse_new_variables(in, header, kGraphTerms, reading.joins);
  const auto refuse = [&](const std::string& cause) { throw UserError(in.name(), cause); };
  Graph graph{header.variables, {}};
  std::string row;
  // The lower triangle of the adjacency matrix with its diagonal, each row padded to whole bytes.
  for (std::uint32_t high = 0; high < graph.vertices; ++high) {
    row.resize(high / 8 + 1);
    if (in.take_bytes(row.data(), row.size()) < row.size()) {
      refuse(fmt::format("the binary graph ends in row {} of {}: the file is cut short", high + 1,
                         graph.vertices));
    }
    for (std::uint32_t byte = 0; byte < row.size(); ++byte) {
      for (auto bits = static_cast<unsigned char>(row[byte]); bits != 0; bits ^= std::bit_floor(bits)) {
        const std::uint32_t low = 8 * byte + std::countl_zero(bits);
        if (low > high)
          refuse(fmt::format("row {} of the binary graph is damaged: it passes the diagonal", high + 1));
        if (low == high && !reading.drop_self_loops) refuse(reading.self_loop_cause(high + 1));
        graph.edges.push_back({low, high});
      }
    }
    if (graph.edges.size() > header.constraints) {
      refuse(
          fmt::format("the header promises {} edges, but the binary graph holds more", header.constraints));
    }
  }
  if (in.find_word()) refuse(fmt::format("the binary graph goes on after its {} rows", graph.vertices));
  // The matrix is known to be whole, so a header that counts both directions leaves no doubt.
  const std::size_t listed = graph.edges.size();
  if (header.constraints != listed && header.constraints != 2 * listed) {
    refuse(fmt::format("the header promises {} edges, but the binary graph holds {}", header.constraints,
                       listed));
  }
  return {std::move(graph)};
}

}  // namespace oscillon
