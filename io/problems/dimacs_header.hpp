#pragma once

#include <cstdint>

#include "io/text/scanner.hpp"

namespace oscillon {

/// `p cnf VARIABLES CLAUSES` or `p edge VERTICES EDGES`, within the limits.
struct DimacsHeader {
  bool is_cnf;
  std::uint32_t variables;
  std::uint32_t constraints;
  std::uint64_t line;
};

/// The scanner stands at the `p`.
DimacsHeader read_dimacs_header(Scanner& in);

/// Refuses the word at which the scanner stands, with a message of its own for another `p` line.
[[noreturn]] void refuse_word_after_header(const Scanner& in, std::string_view expected);

}  // namespace oscillon
