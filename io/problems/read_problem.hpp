#pragma once

#include <optional>
#include <string>

#include "io/problems/numbering.hpp"
#include "model/reporting/progress.hpp"
#include "problems/problem.hpp"

namespace oscillon {

struct ReadOptions {
  /// Otherwise a self loop is refused, since it leaves no colouring.
  bool drop_self_loops = false;
  StageProgress progress;
  /// See read_cnf().
  std::uint32_t longest_clause = kMaxClauseLength;
  /// Of the problem that this file adds to. Variables or vertices beyond it are refused.
  std::optional<Numbering> joins = std::nullopt;
};

/// Reads DIMACS CNF, a DIMACS graph in text or binary, an edge list or TSPLIB, told apart by content.
/// The path may be `-`. docs/inputs.md has the formats and their limits.
Problem read_problem(const std::string& path, const ReadOptions& options = {});
/// The same, and tells how a formula or graph was numbered.
Problem read_problem(const std::string& path, const ReadOptions& options, Numbering& numbering);

}  // namespace oscillon
