#include "io/problems/graph/graph_formats.hpp"

#include "io/problems/graph/read_edge_list.hpp"
#include "io/problems/graph/read_graph.hpp"
#include "io/problems/weighted_lines.hpp"
#include "problems/coloring/coloring_kind.hpp"
#include "problems/quadratic/quadratic_kind.hpp"

namespace oscillon {
namespace {

using GraphReader = ListedGraph (*)(Scanner&, GraphReading&);

/// Null if the options leave it to the file.
const ProblemKind* kind_asked_for(const ReadOptions& options) {
  for (const ProblemCodec* codec : all_codecs()) {
    if (!options.posed.empty() && codec->kind().facts().posed_as == options.posed) return &codec->kind();
  }
  return colors_of(options.problem) != 0 ? &coloring_kind() : nullptr;
}

template <GraphReader kRead>
Problem read_graph_by(Scanner& in, const ReadOptions& options, Numbering& numbering) {
  return pose_graph([&](GraphReading& reading) { return kRead(in, reading); }, in.name(), options, numbering);
}

}  // namespace

Problem pose_graph(const std::function<ListedGraph(GraphReading&)>& read, const std::string& name,
                   const ReadOptions& options, Numbering& numbering) {
  const ProblemKind* kind = kind_asked_for(options);
  GraphReading reading{.drop_self_loops = drops_self_loops(options.problem),
                       .joins = binding_on(coloring_kind(), options.joins),
                       .is_for_coloring = kind == nullptr || kind == &coloring_kind(),
                       .wants_weights = kind == &maxcut_kind() || (kind == nullptr && options.keeps_weights)};
  ListedGraph listed = read(reading);
  numbering = {reading.first_vertex, listed.graph.vertices};
  if (kind == nullptr) kind = listed.has_weights() ? &maxcut_kind() : &coloring_kind();
  if (options.warn && reading.skipped_vertex_weights && kind == &independent_set_kind())
    options.warn(name + ": --problem mis takes no notice of the vertices' weights, and counts each as 1");
  if (listed.has_weights() && kind == &maxcut_kind()) {
    settle_repeats(listed.weighted, name, options.warn);
  } else if (listed.has_weights()) {
    if (options.warn &&
        std::ranges::any_of(listed.weighted, [](WeightedPair edge) { return edge.weight != 1; }))
      options.warn(name + ": --problem " + kind->facts().posed_as + " takes no notice of the weights");
    listed.drop_weights();
  }
  return codec_of(*kind).pose(std::move(listed));
}

std::vector<TextFormat> graph_formats() {
  using Sign = TextFormat::Sign;
  return {{"dimacs", Sign::kFirstWord, "", "", at_binary_graph, read_graph_by<read_binary_graph>},
          {"dimacs", Sign::kDimacsWord, "a DIMACS graph ('p edge')", "edge", at_graph_word,
           read_graph_by<read_dimacs_graph>},
          {"gset", Sign::kNone, "", "", begins_gset, read_graph_by<read_gset>},
          {"edges", Sign::kNone, "an edge list", "", begins_edge_list, read_graph_by<read_edge_list>}};
}

}  // namespace oscillon
