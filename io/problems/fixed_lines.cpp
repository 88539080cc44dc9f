#include "io/problems/fixed_lines.hpp"

#include <fmt/format.h>

#include "io/text/scanner.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

/// Spreadsheets put names over the columns, and Excel a note of its separator over those.
void skip_heading(Scanner& in) {
  if (in.find_word() && is_keyword(in.word(), {"sep="})) in.skip_line();
  if (!in.find_word() || !is_keyword(in.word(), {"vertex", "node", "variable", "id"})) return;
  for (; in.find_word_in_line(); in.skip_word()) {
    if (in.at_number()) in.fail("expected the names of the columns, or two numbers: a vertex and its value");
  }
}

}  // namespace

void read_fixed_lines(Scanner& in, Value first_value, Value domain, const TakeFixed& take) {
  in.treat_as_spaces(",;\"");
  // A heading that puts `colour` first must not pass for a comment.
  in.require_lone_c();
  skip_heading(in);
  const std::int64_t last_value = std::int64_t{first_value} + domain - 1;
  while (in.find_word()) {
    const std::int64_t vertex = in.take_integer("a vertex's number, and then its value");
    const std::int64_t value = in.take_integer_in_line("the vertex's value");
    if (in.find_word_in_line()) in.fail_expecting("the end of the line after a vertex and its value");
    if (value < first_value || value > last_value) {
      in.fail(fmt::format("value {} of vertex {} is out of range: values run from {} to {}", value, vertex,
                          first_value, last_value));
    }
    take(vertex, static_cast<Value>(value - first_value));
  }
}

}  // namespace oscillon
