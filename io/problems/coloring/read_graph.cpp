#include "io/problems/coloring/read_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

constexpr DimacsTerms kGraphTerms{"vertices", "edges", kMaxEdges, false};

std::string self_loop_cause(std::int64_t vertex) {
  return fmt::format(
      "vertex {} has an edge to itself, so no colouring exists; --drop-self-loops ignores such edges",
      vertex);
}

bool is_loop(const Edge& edge) {
  return edge.low == edge.high;
}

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

/// Whether the first line may be `VERTICES EDGES`, as some collections write it, and no edge at all.
bool may_be_counts(std::int64_t vertices, std::int64_t count, std::span<const Edge> rest) {
  return !rest.empty() && count == std::ssize(rest) &&
         std::ranges::all_of(rest, [&](const Edge& edge) { return edge.high <= vertices; });
}

std::uint32_t take_listed_vertex(Scanner& in, const std::optional<Numbering>& joins) {
  const std::int64_t vertex = in.take_integer_in_line("a vertex number");
  if (vertex < 0) {
    in.fail(
        fmt::format("{} is not a vertex number; if this is a formula, it lacks its 'p cnf' header", vertex));
  }
  if (joins && (vertex < joins->first || vertex - joins->first >= joins->count)) {
    in.fail(fmt::format("vertex {} is new, which --add does not allow: the problem has {}, counted from {}",
                        vertex, joins->count, joins->first));
  }
  if (vertex >= kMaxNodes) {
    in.fail(fmt::format("vertex {} is past the limit: numbers must stay below {}", vertex, kMaxNodes));
  }
  return static_cast<std::uint32_t>(vertex);
}

std::pair<std::uint32_t, std::uint32_t> take_listed_edge(Scanner& in, const std::optional<Numbering>& joins) {
  const std::uint32_t one = take_listed_vertex(in, joins);
  const bool is_quoted = in.initial() == '"' && in.ahead().find('"', 1) == 2;
  const std::uint32_t other = take_listed_vertex(in, joins);
  if (is_quoted && in.ahead().empty()) in.fail("the last quote is not closed: the file is cut short");
  if (!in.find_word_in_line()) return {one, other};
  // NetworkX appends each edge's attributes in braces.
  if (in.initial() != '{') {
    in.fail(
        fmt::format("an edge list has two numbers a line, but {} follows them; remove the further "
                    "columns, as of a MatrixMarket file, or add a formula's 'p cnf' header",
                    in_quotes(in.word())));
  }
  // ahead() gives fewer bytes than this only at the end of the text.
  if (const std::string_view rest = in.ahead(); rest.size() < 200 && rest.find_first_of("}\r\n") == rest.npos)
    in.fail("the last brace is not closed: the file is cut short");
  in.skip_line();
  return {one, other};
}

/// Whether a line of two names comes next, and after it a number.
bool at_two_names(Scanner& in) {
  Scanner start(bytes_of(std::string(in.ahead().substr(0, 256))), in.name());
  start.treat_as_spaces(",;\"");
  for (int column = 0; column < 2; ++column) {
    if (!start.find_word_in_line() || start.at_number()) return false;
    start.skip_word();
  }
  return !start.find_word_in_line() && start.find_word() && start.at_number();
}

/// Skips the column names of an edge list in CSV.
bool skip_column_names(Scanner& in) {
  if (!is_keyword(in.word(), {"source", "target", "src", "dst", "from", "to", "u", "node1", "vertex1"}) &&
      !at_two_names(in)) {
    return false;
  }
  in.skip_word();
  if (in.find_word_in_line() && in.at_number()) in.fail("the vertices of an edge list must be numbers");
  in.skip_line();
  return true;
}

}  // namespace

bool at_graph_word(Scanner& in) {
  return is_keyword(in.word(), {"edge", "edges", "col"});
}

Graph read_dimacs_graph(Scanner& in, GraphReading& reading) {
  const DimacsHeader header = read_dimacs_header(in, kGraphTerms);
  refuse_new_variables(in, header, kGraphTerms, reading.joins);
  Graph graph{header.variables, {}};
  while (in.find_word()) {
    const bool is_edge = (in.initial() == 'e' || in.initial() == 'E') && in.word().size() == 1;
    if (!is_edge) {
      // Vertex weights, and how the graph was generated: neither bears on a colouring.
      if (!is_keyword(in.word(), {"n", "d", "v", "x"}))
        refuse_word_after_header(in, "an edge, as in 'e 1 2'");
      in.skip_line();
      continue;
    }
    in.skip_bytes(1);
    const std::uint32_t one = take_declared_vertex(in, header);
    const std::uint32_t other = take_declared_vertex(in, header);
    if (in.find_word_in_line()) in.fail_expecting("the end of the line after an edge's two vertices");
    if (one == other && !reading.drop_self_loops) in.fail(self_loop_cause(one));
    if (graph.edges.size() == std::size_t{2} * header.constraints) {
      in.fail(
          fmt::format("the header promises {} edges, but the file lists more, even if each is given twice",
                      header.constraints));
    }
    graph.edges.push_back(edge_between(one - 1, other - 1));
  }
  const std::size_t listed = graph.edges.size();
  sort_distinct(graph.edges);
  const std::size_t distinct = graph.edges.size();
  if (header.constraints != listed && header.constraints != distinct) {
    refuse_edge_count(in, header, listed, distinct);
  }
  std::erase_if(graph.edges, is_loop);
  return graph;
}

bool at_binary_graph(Scanner& in) {
  if (!in.at_number()) return false;
  Scanner start(bytes_of(std::string(in.ahead().substr(0, 256))), in.name());
  start.treat_as_spaces(",;\"");
  start.skip_word();
  if (start.find_word_in_line() || !start.take_line_end()) return false;
  return !start.find_word() || is_keyword(start.word(), {"p"});
}

Graph read_binary_graph(Scanner& in, GraphReading& reading) {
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
        if (low == high && !reading.drop_self_loops) refuse(self_loop_cause(high + 1));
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
  std::erase_if(graph.edges, is_loop);
  sort_distinct(graph.edges);
  return graph;
}

bool begins_edge_list(Scanner& in) {
  if (in.at_number() || skip_column_names(in)) return true;
  if (is_keyword(in.word(), {"e"})) in.fail("an edge comes before the header 'p edge VERTICES EDGES'");
  return false;
}

Graph read_edge_list(Scanner& in, GraphReading& reading) {
  const std::optional<Numbering>& joins = reading.joins;
  std::vector<Edge> edges;
  std::pair<std::int64_t, std::int64_t> first_pair;
  std::uint64_t first_line = 0;
  // A vertex with a name must be refused, not skipped.
  in.require_lone_c();
  while (in.find_word()) {
    const auto [one, other] = take_listed_edge(in, joins);
    // The first line may turn out to hold counts.
    if (one == other && !reading.drop_self_loops && !edges.empty()) in.fail(self_loop_cause(one));
    if (edges.size() == kMaxEdges) in.fail(fmt::format("the list passes the limit of {} edges", kMaxEdges));
    if (edges.empty()) {
      first_pair = {one, other};
      first_line = in.line();
    }
    edges.push_back(edge_between(one, other));
  }
  if (edges.empty()) throw UserError(in.name(), "the edge list holds no edges");
  if (may_be_counts(first_pair.first, first_pair.second, std::span(edges).subspan(1))) {
    const auto [one, other] = first_pair;
    const std::string as_edge = one == other ? "" : fmt::format("write an edge as '{} {}', or ", other, one);
    throw UserError(
        in.name(), first_line,
        fmt::format("'{} {}' may be an edge, or the numbers of vertices and edges; {}remove the counts", one,
                    other, as_edge));
  }
  if (is_loop(edges.front()) && !reading.drop_self_loops)
    throw UserError(in.name(), first_line, self_loop_cause(edges.front().low));
  sort_distinct(edges);
  const std::uint32_t base = reading.first_vertex = joins ? joins->first : std::min(edges.front().low, 1U);
  Graph graph{0, std::move(edges)};
  for (Edge& edge : graph.edges) {
    edge = {edge.low - base, edge.high - base};
    graph.vertices = std::max(graph.vertices, edge.high + 1);
  }
  std::erase_if(graph.edges, is_loop);
  return graph;
}

}  // namespace oscillon
