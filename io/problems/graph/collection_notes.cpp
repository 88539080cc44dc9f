#include "io/problems/graph/collection_notes.hpp"

#include <utility>

#include "io/text/cells.hpp"
#include "io/text/number_from.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

bool names_konect_weights(std::string_view word) {
  return word.ends_with("weighted") || word.ends_with("signed") || is_keyword(word, {"positive", "dynamic"});
}

}  // namespace

CollectionNotes read_collection_notes(const Scanner& in) {
  CollectionNotes notes;
  Row row;
  bool counts_may_follow = false;
  for (const std::string& comment : in.opening().comments) {
    row.split(std::string_view(comment).substr(1), Separator::kAny);
    const std::vector<Cell>& words = row.cells;
    if (std::exchange(counts_may_follow, false) && !words.empty() && row.holds_only_numbers())
      notes.edges = number_from<std::uint64_t>(words[0].raw);
    if (words.size() == 4 && is_keyword(words[0].raw, {"nodes:"}) && is_keyword(words[2].raw, {"edges:"}))
      notes.edges = number_from<std::uint64_t>(words[3].raw);
    const bool is_konect = &comment == in.opening().comments.data() && comment.starts_with('%') &&
                           words.size() == 2 && is_keyword(words[0].raw, {"sym", "asym", "bip"}) &&
                           names_konect_weights(words[1].raw);
    if (!is_konect) continue;
    if (is_keyword(words[1].raw, {"dynamic"}))
      throw UserError(in.name(),
                      "this network of KONECT is dynamic: its lines add and remove edges, and are no graph");
    notes.is_from_konect = counts_may_follow = true;
    notes.is_bipartite = is_keyword(words[0].raw, {"bip"});
    notes.is_unweighted = is_keyword(words[1].raw, {"unweighted"});
  }
  return notes;
}

}  // namespace oscillon
