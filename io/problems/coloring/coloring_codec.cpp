#include "io/problems/coloring/coloring_codec.hpp"

#include <limits>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "io/problems/coloring/read_colors.hpp"
#include "io/problems/graph/graph_formats.hpp"
#include "io/problems/graph/listed_graph.hpp"
#include "io/problems/row_ranges.hpp"
#include "problems/coloring/coloring_kind.hpp"

namespace oscillon {
namespace {

std::uint32_t vertices_in(const hdf5::FileReader& file) {
  return static_cast<std::uint32_t>(
      file.integer("graph_vertices", 0, std::numeric_limits<std::uint32_t>::max()));
}

class EdgeReader {
 public:
  EdgeReader(const hdf5::FileReader& file, const std::string& group, Share share, std::size_t most)
      : file_(file),
        lows_(file, group + "/low"),
        highs_(file, group + "/high", lows_.rows()),
        ranges_(lows_.rows(), share, most) {}

  std::optional<Problem> next() {
    const auto range = ranges_.next();
    if (!range) return std::nullopt;
    Graph graph{vertices_in(file_), {}};
    graph.edges.reserve(range->count);
    RowRanges chunks(range->count, {}, hdf5::kChunkRows);
    while (const auto chunk = chunks.next()) {
      const std::vector<std::uint32_t> lows = lows_.read(range->first + chunk->first, chunk->count);
      const std::vector<std::uint32_t> highs = highs_.read(range->first + chunk->first, chunk->count);
      for (std::size_t row = 0; row < lows.size(); ++row) {
        const Edge edge{lows[row], highs[row]};
        file_.require(edge.low < edge.high && edge.high < graph.vertices, "an edge is out of range");
        file_.require(std::exchange(last_, edge) < edge, "the edges are out of order");
        graph.edges.push_back(edge);
      }
    }
    return graph;
  }

 private:
  const hdf5::FileReader& file_;
  hdf5::ColumnReader<std::uint32_t> lows_;
  hdf5::ColumnReader<std::uint32_t> highs_;
  RowRanges ranges_;
  Edge last_{0, 0};
};

class ColoringCodec final : public ProblemCodec {
 public:
  [[nodiscard]] const ProblemKind& kind() const override { return coloring_kind(); }

  [[nodiscard]] std::vector<TextFormat> formats() const override { return graph_formats(); }
  [[nodiscard]] Problem pose(ListedGraph listed) const override { return std::move(listed.graph); }

  [[nodiscard]] GivenValues read_start(const std::string& path, const Problem& problem,
                                       const ProblemOptions& options) const override {
    return read_start_colors(path, problem.as<Graph>().vertices, colors_of(options));
  }

  void write_columns(hdf5::FileWriter& file, const Problem& problem) const override {
    file.set_integer("graph_vertices", problem.as<Graph>().vertices);
    write_constraints(file, "graph", problem);
  }

  [[nodiscard]] Problem read_columns(const hdf5::FileReader& file) const override {
    return read_whole(file, "graph");
  }

  void write_constraints(hdf5::FileWriter& file, const std::string& group,
                         const Problem& problem) const override {
    const auto& graph = problem.as<Graph>();
    file.write<std::uint32_t>(group + "/low", "vertex from 0", graph.edges, &Edge::low);
    file.write<std::uint32_t>(group + "/high", "vertex from 0", graph.edges, &Edge::high);
  }

  [[nodiscard]] Problem read_variables(const hdf5::FileReader& file) const override {
    return Graph{vertices_in(file), {}};
  }

  [[nodiscard]] Pieces read_pieces(const hdf5::FileReader& file, const std::string& group, Share share,
                                   std::size_t most) const override {
    return [reader = std::make_shared<EdgeReader>(file, group, share, most)] { return reader->next(); };
  }
};

}  // namespace

const ProblemCodec& coloring_codec() {
  static const ColoringCodec codec;
  return codec;
}

}  // namespace oscillon
