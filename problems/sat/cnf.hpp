#pragma once

#include <cstdint>

#include "model/containers/jagged.hpp"

namespace oscillon {

/// As in DIMACS: v or -v for variable v, from 1.
using Literal = std::int32_t;

inline constexpr std::uint32_t kMaxClauseLength = (1U << 24) - 1;

/// A formula as it was written, with its repeated literals, tautologies and empty clauses.
struct Cnf {
  std::uint32_t variables = 0;
  Jagged<Literal> clauses;

  bool operator==(const Cnf&) const = default;
};

class ProblemKind;
const ProblemKind& usual_kind(const Cnf& cnf);

}  // namespace oscillon
