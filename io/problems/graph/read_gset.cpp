#include "io/problems/graph/read_gset.hpp"

#include <fmt/format.h>

#include "io/problems/dimacs_header.hpp"
#include "io/problems/graph/collection_notes.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {

bool begins_gset(Scanner& in) {
  if (read_collection_notes(in).is_from_konect) return false;
  Preview start(in);
  const auto skip_numbers = [&] {
    int count = 0;
    for (; start.find_word_in_line() && start.at_real(); ++count) start.skip_word();
    return count;
  };
  // pandas calls columns 0 and 1 if they have no names.
  return start.find_first_cell() && start.word() != "0" && skip_numbers() == 2 &&
         !start.find_word_in_line() && start.find_word() && skip_numbers() >= 3;
}

ListedGraph read_gset(Scanner& in, GraphReading& reading) {
  constexpr CountedTerms kTerms{"vertices", "vertex", "edges"};
  ListedGraph list;
  in.find_first_cell();
  const std::uint64_t header_line = in.line();
  std::optional<bool> has_weights;
  const auto weigh = [&](std::uint32_t one, std::uint32_t other) {
    if (one == other && !reading.drop_self_loops) {
      in.fail(
          fmt::format("vertex {} has an edge to itself; for a QUBO of Biq Mac give --format biqmac, and in a "
                      "graph --drop-self-loops ignores such edges",
                      one));
    }
    if (!has_weights) has_weights = in.find_word_in_line();
    if (*has_weights) return take_closing_weight(in);
    if (in.find_word_in_line()) in.fail("this edge has a weight, but the first has none");
    return 1.0;
  };
  list.graph.vertices = read_counted_pairs(in, kTerms, weigh, list.weighted);
  refuse_new_variables(in, {list.graph.vertices, 0, header_line},
                       {kTerms.variables, kTerms.pairs, kMaxEdges, false}, reading.joins);
  if (has_weights == false) list.keep_first_of_repeats();
  return list;
}

}  // namespace oscillon
