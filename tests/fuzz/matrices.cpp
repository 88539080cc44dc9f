// The formats that list a graph's matrix: MatrixMarket by its entries, and METIS by its rows.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/problems/read_problem.hpp"
#include "model/ids.hpp"
#include "tests/fuzz/graphs.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

constexpr std::uint32_t kMostVerticesWritten = 1000;

auto reader(const std::string& format, const ProblemOptions& options) {
  return [=](const std::string& path) { return read_problem(path, {.problem = options, .format = format}); };
}

std::string as_metis(const Graph& graph) {
  std::vector<std::vector<std::uint32_t>> rows(graph.vertices);
  for (const auto [low, high] : graph.edges) {
    rows[low].push_back(high + 1);
    rows[high].push_back(low + 1);
  }
  std::string text = fmt::format("{} {}\n", graph.vertices, graph.edges.size());
  for (const auto& row : rows) text += fmt::format("{}\n", fmt::join(row, " "));
  return text;
}

std::string as_matrix_market(const Graph& graph) {
  std::string text = fmt::format("%%MatrixMarket matrix coordinate pattern symmetric\n{0} {0} {1}\n",
                                 graph.vertices, graph.edges.size());
  for (const auto [low, high] : graph.edges) text += fmt::format("{} {}\n", high + 1, low + 1);
  return text;
}

}  // namespace

void check(const std::string& input) {
  const ProblemOptions colouring{{"colors", 3}, {"drop-self-loops", 1}};
  for (const char* format : {"metis", "mtx"}) {
    read_bytes(input, reader(format, {}));
    const std::optional<Problem> problem = read_text(input, reader(format, colouring));
    const Graph* graph = checked_graph(problem, kMaxNodes);
    if (graph == nullptr || graph->vertices > kMostVerticesWritten) continue;
    require(read_bytes(as_matrix_market(*graph), reader("", {})).result == problem,
            "MatrixMarket is read back");
    require(read_bytes(as_metis(*graph), reader("metis", {})).result == problem, "METIS is read back");
    require(graph->edges.empty() || !read_bytes(as_metis(*graph), reader("", colouring)).result,
            "METIS passes for no other format");
    const std::optional<Problem> relabelled =
        read_bytes(input, reader(format, {{"colors", 3}, {"drop-self-loops", 1}, {"relabel", 1}})).result;
    const Graph* same = checked_graph(relabelled, graph->vertices);
    require(same != nullptr && same->vertices == graph->vertices && same->edges.size() == graph->edges.size(),
            "--relabel only renumbers");
  }
}

}  // namespace oscillon::fuzz
