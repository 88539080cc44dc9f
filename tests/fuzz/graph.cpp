// Graphs as DIMACS text, in binary and as edge lists, and the step that tells all formats apart.

#include <fmt/format.h>

#include "io/problems/graph/read_graph.hpp"
#include "io/problems/read_problem.hpp"
#include "model/ids.hpp"
#include "tests/fuzz/graphs.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

auto reader(const ReadOptions& options) {
  return [options](const std::string& path) { return read_problem(path, options); };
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
