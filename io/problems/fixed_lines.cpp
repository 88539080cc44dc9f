#include "io/problems/fixed_lines.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "io/text/cells.hpp"
#include "io/text/lines.hpp"
#include "io/text/number_word.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

bool names_the_vertices(std::string_view word) {
  return is_keyword(word, {"vertex", "node", "variable", "id", "label", "name"});
}

/// Spreadsheets put names over the columns.
void skip_heading(Scanner& in) {
  if (!in.find_first_cell() || !names_the_vertices(in.word())) return;
  for (; in.find_word_in_line(); in.skip_word()) {
    if (in.at_number()) in.fail("expected the names of the columns, or two numbers: a vertex and its value");
  }
}

Value value_from(const Scanner& in, double value, const std::string& vertex, Value first_value,
                 Value domain) {
  const double last_value = static_cast<double>(first_value) + domain - 1;
  if (value < first_value || value > last_value || value != std::floor(value)) {
    in.fail(fmt::format("value {} of vertex {} is out of range: values run from {} to {}", value, vertex,
                        first_value, last_value));
  }
  return static_cast<Value>(value - first_value);
}

}  // namespace

void read_fixed_lines(Scanner& in, Value first_value, Value domain, const TakeFixed& take) {
  // A heading that puts `colour` first must not pass for a comment.
  in.require_lone_c();
  skip_heading(in);
  while (in.find_word()) {
    const std::int64_t vertex = in.take_integer("a vertex's number, and then its value");
    const std::int64_t value = in.take_integer_in_line("the vertex's value");
    if (in.find_word_in_line()) in.fail_expecting("the end of the line after a vertex and its value");
    take(vertex, value_from(in, static_cast<double>(value), std::to_string(vertex), first_value, domain));
  }
}

void read_labelled_lines(Scanner& in, const LabelIndex& labels, std::uint32_t first, Value first_value,
                         Value domain, const TakeFixed& take) {
  Lines lines(in);
  Row row;
  bool is_first = true;
  for (Line line; lines.next(line);) {
    if (holds_no_cells(line.text)) continue;
    row.split(line.text, separator_in(line.text));
    row.drop_empty_cells();
    const bool is_pair = row.cells.size() == 2 && !row.has_open_quote;
    const std::optional<double> value = is_pair ? real_in(row.cells[1].raw) : std::nullopt;
    const std::string label = row.cells.empty() ? "" : row.cells[0].text();
    const std::optional<std::uint32_t> vertex = labels.find(label);
    if (starts_with_lone_c(line.text) && !value) continue;
    if (std::exchange(is_first, false) && !value && names_the_vertices(label)) continue;
    if (!value) in.fail("expected a vertex's label and then its value, but found " + in_quotes(line.text));
    if (!vertex) in.fail("the problem has no vertex " + in_quotes(label));
    take(std::int64_t{*vertex} + first, value_from(in, *value, in_quotes(label), first_value, domain));
  }
}

}  // namespace oscillon
