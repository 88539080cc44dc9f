#include "io/problems/dimacs_header.hpp"

#include <fmt/core.h>

#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

std::uint32_t take_count(Scanner& in, std::string_view things, std::uint32_t limit) {
  const std::int64_t count = in.take_integer_in_line(fmt::format("the number of {}", things));
  if (count < 0) in.fail(fmt::format("the header's number of {} is negative", things));
  if (count > limit) in.fail(fmt::format("the header promises {} {}; the limit is {}", count, things, limit));
  return static_cast<std::uint32_t>(count);
}

}  // namespace

DimacsHeader read_dimacs_header(Scanner& in) {
  in.skip_word();
  // `cnf` and `col` would pass for comments.
  in.skip_spaces();
  DimacsHeader header{is_keyword(in.word(), {"cnf"}), 0, 0, in.line()};
  if (!header.is_cnf && !is_keyword(in.word(), {"edge", "edges", "col"})) {
    in.fail_expecting("'cnf' or 'edge' after 'p' (other DIMACS formats are not supported)");
  }
  in.skip_word();
  header.variables = take_count(in, header.is_cnf ? "variables" : "vertices", kMaxNodes);
  header.constraints =
      header.is_cnf ? take_count(in, "clauses", kMaxNodes) : take_count(in, "edges", kMaxEdges);
  if (header.is_cnf && header.variables > kMaxNodes - header.constraints) {
    in.fail(fmt::format("the header promises {} variables and {} clauses; the limit is {} together",
                        header.variables, header.constraints, kMaxNodes));
  }
  if (in.find_word_in_line()) in.fail_expecting("the end of the header");
  return header;
}

void refuse_word_after_header(const Scanner& in, std::string_view expected) {
  if (is_keyword(in.word(), {"p"})) in.fail("a second 'p' header; a file holds one problem");
  in.fail_expecting(expected);
}

}  // namespace oscillon
