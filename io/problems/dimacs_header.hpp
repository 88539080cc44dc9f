#pragma once

#include <cstdint>
#include <optional>

#include "io/problems/numbering.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// `p FORMAT VARIABLES CONSTRAINTS`, within the limits.
struct DimacsHeader {
  std::uint32_t variables;
  std::uint32_t constraints;
  std::uint64_t line;
};

/// What a format calls the two things that its header counts.
struct DimacsTerms {
  std::string_view variables;
  std::string_view constraints;
  std::uint32_t most_constraints;
  /// Whether the constraints are nodes too, and so share the variables' limit.
  bool constraints_are_nodes;
};

/// Takes the next word of the line, as the number of those things.
std::uint32_t take_header_count(Scanner& in, std::string_view things, std::uint32_t limit);

/// The same as a vertex's number, from 1 to `vertices`.
std::uint32_t take_declared_vertex(Scanner& in, std::uint32_t vertices);

/// If the next word is a header's `p`, moves on to the name of the format.
bool take_dimacs_mark(Scanner& in);

/// The scanner stands at the name of the format.
DimacsHeader read_dimacs_header(Scanner& in, const DimacsTerms& terms);

/// Refuses a header that declares more variables than the problem that it `joins`, if any.
void refuse_new_variables(const Scanner& in, const DimacsHeader& header, const DimacsTerms& terms,
                          const std::optional<Numbering>& joins);

/// Refuses the word at which the scanner stands, with a message of its own for another `p` line.
[[noreturn]] void refuse_word_after_header(const Scanner& in, std::string_view expected);

}  // namespace oscillon
