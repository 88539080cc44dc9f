#pragma once

#include "io/problems/codec.hpp"
#include "io/problems/graph/listed_graph.hpp"

namespace oscillon {

/// A graph poses the problem that --problem names. Without that it poses a colouring if it has no weights or
/// if --colors is given, and otherwise Max-Cut.
std::vector<TextFormat> graph_formats();

/// Makes the graph that `read` gives into the problem that the options ask for, or else its weights suggest.
Problem pose_graph(const std::function<ListedGraph(GraphReading&)>& read, const std::string& name,
                   const ReadOptions& options, Numbering& numbering);

}  // namespace oscillon
