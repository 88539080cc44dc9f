#include "io/problems/coloring/coloring_codec.hpp"

#include <functional>
#include <limits>

#include "io/hdf5/field_columns.hpp"
#include "io/hdf5/file_writer.hpp"
#include "io/problems/coloring/read_colors.hpp"
#include "io/problems/coloring/read_graph.hpp"
#include "problems/coloring/coloring_kind.hpp"

namespace oscillon {
namespace {

using GraphReader = Graph (*)(Scanner&, GraphReading&);

template <GraphReader kRead>
Problem read_graph_by(Scanner& in, const ReadOptions& options, Numbering& numbering) {
  GraphReading reading{drops_self_loops(options.problem), binding_on(coloring_kind(), options.joins)};
  Graph graph = kRead(in, reading);
  numbering = {reading.first_vertex, graph.vertices};
  return graph;
}

class ColoringCodec final : public ProblemCodec {
 public:
  [[nodiscard]] const ProblemKind& kind() const override { return coloring_kind(); }

  [[nodiscard]] std::vector<TextFormat> formats() const override {
    using Sign = TextFormat::Sign;
    return {{Sign::kFirstWord, "", "", at_binary_graph, read_graph_by<read_binary_graph>},
            {Sign::kDimacsWord, "a DIMACS graph ('p edge')", "edge", at_graph_word,
             read_graph_by<read_dimacs_graph>},
            {Sign::kNone, "an edge list", "", begins_edge_list, read_graph_by<read_edge_list>}};
  }

  [[nodiscard]] GivenValues read_start(const std::string& path, const Problem& problem,
                                       const ProblemOptions& options) const override {
    return read_start_colors(path, problem.as<Graph>().vertices, colors_of(options));
  }

  void write_columns(hdf5::FileWriter& file, const Problem& problem) const override {
    file.set_integer("graph_vertices", problem.as<Graph>().vertices);
    write_addition(file, "graph", problem);
  }

  [[nodiscard]] Problem read_columns(const hdf5::FileReader& file) const override {
    return read_addition(file, "graph");
  }

  void write_addition(hdf5::FileWriter& file, const std::string& group, const Problem& added) const override {
    const auto& graph = added.as<Graph>();
    file.write<std::uint32_t>(group + "/low", "vertex from 0", graph.edges, &Edge::low);
    file.write<std::uint32_t>(group + "/high", "vertex from 0", graph.edges, &Edge::high);
  }

  [[nodiscard]] Problem read_addition(const hdf5::FileReader& file, const std::string& group) const override {
    Graph graph;
    graph.vertices = static_cast<std::uint32_t>(
        file.integer("graph_vertices", 0, std::numeric_limits<std::uint32_t>::max()));
    graph.edges.resize(hdf5::ColumnReader<std::uint32_t>(file, group + "/low").rows());
    hdf5::read_field(file, group + "/low", graph.edges, &Edge::low);
    hdf5::read_field(file, group + "/high", graph.edges, &Edge::high);
    for (const Edge edge : graph.edges) {
      file.require(edge.low < edge.high && edge.high < graph.vertices, "an edge is out of range");
    }
    file.require(std::ranges::adjacent_find(graph.edges, std::greater_equal()) == graph.edges.end(),
                 "the edges are out of order");
    return graph;
  }
};

}  // namespace

const ProblemCodec& coloring_codec() {
  static const ColoringCodec codec;
  return codec;
}

}  // namespace oscillon
