#pragma once

#include <limits>

#include "model/reporting/error.hpp"
#include "problems/sat/literals.hpp"

namespace oscillon {

/// Five lists for each variable, which all the clauses that use it share.
struct VariableLists {
  std::uint32_t variables;

  [[nodiscard]] std::size_t count() const { return 5 * std::size_t{variables}; }
  [[nodiscard]] static ListId clauses_of(NodeId variable) { return variable; }
  [[nodiscard]] ListId setting(Literal literal) const { return variables + index_of(literal); }
  [[nodiscard]] ListId clauses_holding(Literal literal) const { return 3 * variables + index_of(literal); }
};

/// Refuses a formula whose lists, five for each variable and perhaps a few more, cannot all be numbered.
inline void require_list_ids(std::size_t lists) {
  if (lists >= std::numeric_limits<ListId>::max()) {
    throw UserError("the formula is too large: the limit for this system is 858 million variables");
  }
}

}  // namespace oscillon
