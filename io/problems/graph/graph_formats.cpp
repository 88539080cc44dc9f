#include "io/problems/graph/graph_formats.hpp"

#include "io/problems/graph/begins_edge_list.hpp"
#include "io/problems/graph/read_edge_list.hpp"
#include "io/problems/graph/read_graph.hpp"
#include "io/problems/graph/read_gset.hpp"
#include "io/problems/graph/read_matrix_market.hpp"
#include "io/problems/graph/read_metis.hpp"
#include "io/problems/graph/relabel.hpp"
#include "model/reporting/error.hpp"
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

/// Passes each warning on once the graph is known to load, so that a refusal stands alone.
template <GraphReader kRead>
Problem read_graph_by(Scanner& in, const ReadOptions& options, Numbering& numbering) {
  const auto read = [&](GraphReading& reading) {
    if (reading.joins && reading.joins->labels) reading.joined_labels.emplace(reading.joins->labels);
    reading.relabels = reading.joins ? reading.joined_labels.has_value() : relabels(options.problem);
    std::vector<std::string> warnings;
    reading.warn = [&](const std::string& warning) { warnings.push_back(warning); };
    ListedGraph listed = kRead(in, reading);
    if (reading.relabels && !listed.labels)
      label_declared_vertices(listed, reading.joins.has_value(), in.name());
    if (reading.joined_labels) adopt_numbers(listed, reading, in.name());
    listed.tidy();
    if (options.warn) std::ranges::for_each(warnings, options.warn);
    return listed;
  };
  return pose_graph(read, in.name(), options, numbering);
}

/// For a format that was told by the shape of its lines, which those of a METIS graph can share.
template <GraphReader kRead>
ListedGraph read_unless_metis(Scanner& in, GraphReading& reading) {
  const std::optional<MetisLikeness> likeness = reading.is_format_named ? std::nullopt : metis_likeness(in);
  if (!likeness) return kRead(in, reading);
  const std::uint64_t first_line = in.line();
  if (!likeness->is_whole) {
    try {
      ListedGraph listed = kRead(in, reading);
      // The header, and a line for each vertex, with the two equal numbers that make the header a self loop.
      const bool is_metis = listed.edge_count() == std::size_t{likeness->vertices} + 1 &&
                            listed.edge(0).low == listed.edge(0).high;
      if (!is_metis) return listed;
    } catch (const UserError& error) {
      throw UserError(std::string(error.what()) +
                      "; but for METIS's lists of neighbours, give --format metis");
    }
  }
  throw UserError(in.name(), first_line,
                  "these look like METIS's lists of neighbours; if they are, give --format metis");
}

}  // namespace

Problem pose_graph(const std::function<ListedGraph(GraphReading&)>& read, const std::string& name,
                   const ReadOptions& options, Numbering& numbering) {
  const ProblemKind* kind = kind_asked_for(options);
  GraphReading reading{
      .drop_self_loops = drops_self_loops(options.problem),
      .has_header = options.header.empty() ? std::nullopt : std::optional(options.header == "yes"),
      .is_format_named = !options.format.empty(),
      .joins = binding_on(coloring_kind(), options.joins),
      .is_for_coloring = kind == nullptr || kind == &coloring_kind(),
      .heeds_weights = kind == nullptr || kind == &maxcut_kind(),
      .wants_weights = kind == &maxcut_kind() || (kind == nullptr && options.keeps_weights)};
  ListedGraph listed = read(reading);
  numbering = {reading.first_vertex, listed.graph.vertices, nullptr, listed.labels};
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
          {"mtx", Sign::kOpening, "MatrixMarket", "", has_matrix_market_banner,
           read_graph_by<read_matrix_market>},
          {"mtx", Sign::kNone, "", "", nullptr, read_graph_by<read_matrix_market>},
          {"metis", Sign::kNone, "", "", nullptr, read_graph_by<read_metis>},
          {"gset", Sign::kNone, "", "", begins_gset, read_graph_by<read_unless_metis<read_gset>>},
          {"edges", Sign::kNone, "an edge list", "", begins_edge_list,
           read_graph_by<read_unless_metis<read_edge_list>>}};
}

}  // namespace oscillon
