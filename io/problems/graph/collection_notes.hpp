#pragma once

#include <cstdint>
#include <optional>

#include "io/text/scanner.hpp"

namespace oscillon {

/// What KONECT and SNAP say of an edge list in its opening comments.
struct CollectionNotes {
  /// Its lines then have up to four columns, of which the third is a weight and the fourth a time.
  bool is_from_konect = false;
  /// Each column then has vertices of its own, with the same numbers.
  bool is_bipartite = false;
  bool is_unweighted = false;
  std::optional<std::uint64_t> edges;
};

/// Refuses a list that is a history, in which edges are also taken away.
CollectionNotes read_collection_notes(const Scanner& in);

}  // namespace oscillon
