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

std::uint32_t take_declared_vertex(Scanner& in, const DimacsHeader& header) {
  const std::int64_t vertex = in.take_integer_in_line("a vertex number");
  if (vertex < 1 || vertex > header.variables) {
    in.fail(fmt::format("vertex {} is out of range: the header declares {} vertices, which count from 1",
                        vertex, header.variables));
  }
  return static_cast<std::uint32_t>(vertex);
}

[[noreturn]] void refuse_edge_count(const Scanner& in, const DimacsHeader& header, std::size_t listed,
                                    std::size_t distinct) {
  std::string cause =
      fmt::format("the header promises {} edges, but the file lists {}", header.constraints, listed);
  if (distinct != listed) cause += fmt::format(" ({} distinct)", distinct);
  if (listed < header.constraints) cause += ": it is cut short, or the header is wrong";
  if (2 * listed == header.constraints) {
    cause += fmt::format("; if the header counts each edge twice, change it to {}", listed);
  }
  throw UserError(in.name(), header.line, cause);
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

/// Its edges are still to be sorted.
ListedGraph read_edge_lines(Scanner& in, const DimacsHeader& header, GraphReading& reading) {
  ListedGraph list{{header.variables, {}}};
  std::vector<Edge>& edges = list.graph.edges;
  while (in.find_word()) {
    const bool is_edge = (in.initial() == 'e' || in.initial() == 'E') && in.word().size() == 1;
    if (!is_edge) {
      // Vertex weights, and how the graph was generated.
      if (!is_keyword(in.word(), {"n", "d", "v", "x"}))
        refuse_word_after_header(in, "an edge, as in 'e 1 2'");
      if (is_keyword(in.word(), {"n"})) reading.skipped_vertex_weights = true;
      in.skip_line();
      continue;
    }
    in.skip_bytes(1);
    const std::uint32_t one = take_declared_vertex(in, header);
    const std::uint32_t other = take_declared_vertex(in, header);
    if (list.has_weights() || (edges.empty() && reading.wants_weights && in.find_word_in_line()))
      list.weighted.push_back({one - 1, other - 1, take_closing_weight(in)});
    if (in.find_word_in_line()) {
      const bool may_be_weight = in.at_real() && !reading.wants_weights;
      in.fail_expecting(fmt::format("the end of the line after an edge's two vertices{}",
                                    may_be_weight ? " (only --problem maxcut takes a weight there)" : ""));
    }
    if (one == other && !reading.drop_self_loops) in.fail(reading.self_loop_cause(one));
    if (edges.size() == std::size_t{2} * header.constraints) {
      in.fail(
          fmt::format("the header promises {} edges, but the file lists more, even if each is given twice",
                      header.constraints));
    }
    edges.push_back(edge_between(one - 1, other - 1));
  }
  return list;
}

}  // namespace

bool at_graph_word(Scanner& in) {
  return is_keyword(in.word(), {"edge", "edges", "col"});
}

ListedGraph read_dimacs_graph(Scanner& in, GraphReading& reading) {
  const DimacsHeader header = read_dimacs_header(in, kGraphTerms);
  refuse_new_variables(in, header, kGraphTerms, reading.joins);
  ListedGraph list = read_edge_lines(in, header, reading);
  std::vector<Edge>& edges = list.graph.edges;
  const std::size_t listed = edges.size();
  sort_distinct(edges);
  if (header.constraints != listed && header.constraints != edges.size())
    refuse_edge_count(in, header, listed, edges.size());
  if (list.has_weights()) edges = std::vector<Edge>();
  list.drop_self_loops();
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
  sort_distinct(graph.edges);
  ListedGraph list{std::move(graph)};
  list.drop_self_loops();
  return list;
}

}  // namespace oscillon
