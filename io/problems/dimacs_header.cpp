#include "io/problems/dimacs_header.hpp"

#include <fmt/format.h>

#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

std::uint32_t take_header_count(Scanner& in, std::string_view things, std::uint32_t limit) {
  const std::int64_t count = in.take_integer_in_line(fmt::format("the number of {}", things));
  if (count < 0) in.fail(fmt::format("the header's number of {} is negative", things));
  if (count > limit) in.fail(fmt::format("the header promises {} {}; the limit is {}", count, things, limit));
  return static_cast<std::uint32_t>(count);
}

std::uint32_t take_declared_vertex(Scanner& in, std::uint32_t vertices) {
  const std::int64_t vertex = in.take_integer_in_line("a vertex number");
  if (vertex < 1 || vertex > vertices) {
    in.fail(fmt::format("vertex {} is out of range: the header declares {} vertices, which count from 1",
                        vertex, vertices));
  }
  return static_cast<std::uint32_t>(vertex);
}

bool take_dimacs_mark(Scanner& in) {
  if (!in.find_word() || !is_keyword(in.word(), {"p"})) return false;
  in.skip_word();
  // A name that starts with c would pass for a comment.
  in.skip_spaces();
  return true;
}

DimacsHeader read_dimacs_header(Scanner& in, const DimacsTerms& terms) {
  DimacsHeader header{0, 0, in.line()};
  in.skip_word();
  header.variables = take_header_count(in, terms.variables, kMaxNodes);
  header.constraints = take_header_count(in, terms.constraints, terms.most_constraints);
  if (terms.constraints_are_nodes && header.variables > kMaxNodes - header.constraints) {
    in.fail(fmt::format("the header promises {} {} and {} {}; the limit is {} together", header.variables,
                        terms.variables, header.constraints, terms.constraints, kMaxNodes));
  }
  if (in.find_word_in_line()) in.fail_expecting("the end of the header");
  return header;
}

void refuse_new_variables(const Scanner& in, const DimacsHeader& header, const DimacsTerms& terms,
                          const std::optional<Numbering>& joins) {
  if (!joins || header.variables <= joins->count) return;
  throw UserError(in.name(), header.line,
                  fmt::format("the header declares {} {}, but the problem has {}, and --add brings no new "
                              "ones; declare them in the problem's header",
                              header.variables, terms.variables, joins->count));
}

void refuse_word_after_header(const Scanner& in, std::string_view expected) {
  if (is_keyword(in.word(), {"p"})) in.fail("a second 'p' header; a file holds one problem");
  in.fail_expecting(expected);
}

}  // namespace oscillon
