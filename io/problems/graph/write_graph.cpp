#include "io/problems/graph/write_graph.hpp"

#include "io/problems/dimacs_writer.hpp"

namespace oscillon {

void write_graph(const Graph& graph, const std::string& path, const std::string& comment) {
  write_bytes(path, [&](const ByteSink& sink) {
    sink(fmt::format("{}p edge {} {}\n", dimacs_comment(comment), graph.vertices, graph.edges.size()));
    BlockWriter out(sink);
    for (const Edge& edge : graph.edges) out.print(FMT_COMPILE("e {} {}\n"), edge.low + 1, edge.high + 1);
    out.flush();
  });
}

}  // namespace oscillon
