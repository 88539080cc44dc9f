// Graphs as DIMACS text, in binary and as edge lists, and the step that tells all formats apart.

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "io/problems/graph/read_graph.hpp"
#include "io/problems/read_problem.hpp"
#include "model/ids.hpp"
#include "problems/coloring/coloring_kind.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

auto reader(const ReadOptions& options) {
  return [options](const std::string& path) { return read_problem(path, options); };
}

const Graph* checked_graph(const std::optional<Problem>& problem, std::uint32_t most_vertices) {
  if (!problem || !problem->is(coloring_kind())) return nullptr;
  const Graph* graph = &problem->as<Graph>();
  require(graph->vertices <= most_vertices, "the vertices are within the limit");
  require(std::ranges::adjacent_find(graph->edges, std::greater_equal()) == graph->edges.end(),
          "edges are sorted and distinct");
  for (const Edge& edge : graph->edges) {
    require(edge.low < edge.high && edge.high < graph->vertices, "an edge joins two vertices");
  }
  return graph;
}

}  // namespace

void check(const std::string& input) {
  Scanner start(bytes_of(input), "start");
  const ProblemOptions dropping_loops{{"drop-self-loops", 1}};
  const auto lenient = reader({dropping_loops});
  const std::optional<Problem> problem = start.find_word() && at_binary_graph(start)
                                             ? read_bytes(input, lenient).result
                                             : read_text(input, lenient);
  const Graph* graph = checked_graph(problem, kMaxNodes);
  if (graph == nullptr) return;

  std::string clean = fmt::format("p edge {} {}\n", graph->vertices, graph->edges.size());
  for (const Edge& edge : graph->edges) clean += fmt::format("e {} {}\n", edge.high + 1, edge.low + 1);
  require(read_bytes(clean, reader({})).result == problem, "the graph is read back");

  const std::optional<Problem> strict = read_bytes(input, reader({})).result;
  require(!strict || strict == problem, "--drop-self-loops changes nothing else");

  const Numbering joined{static_cast<std::uint32_t>(input.size() % 2), 10, &coloring_kind()};
  checked_graph(read_bytes(input, reader({.problem = dropping_loops, .joins = joined})).result, joined.count);
}

}  // namespace oscillon::fuzz
