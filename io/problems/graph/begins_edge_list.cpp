#include "io/problems/graph/begins_edge_list.hpp"

#include "io/text/cells.hpp"
#include "io/text/lines.hpp"
#include "io/text/number_word.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

bool begins_edge_list(Scanner& in) {
  Preview start(in);
  Lines lines(start);
  bool has_c_rows = false;
  bool has_c_comments = false;
  Row row;
  for (Line line; lines.next(line);) {
    if (holds_no_cells(line.text)) continue;
    const Separator separator = separator_in(line.text);
    row.split(line.text, separator);
    const std::string word = lower_case(first_word_of(line.text));
    if (word.starts_with('c')) {
      // Where all lines start so, those of DIMACS and TSPLIB are still comments.
      const bool is_comment = word.starts_with("comment") ||
                              (word == "c" && separator != Separator::kComma) || line.text.starts_with("c ");
      (row.cells.size() >= 2 && !is_comment ? has_c_rows : has_c_comments) = true;
      continue;
    }
    if (word == "e" && row.cells.size() == 3 && real_in(row.cells[1].raw) && real_in(row.cells[2].raw))
      throw UserError(
          in.name(), line.number,
          "an edge comes before the header 'p edge VERTICES EDGES'; if e is a vertex, give --format edges");
    return row.cells.size() >= 2 || real_in(word);
  }
  // A long preamble may yet end in a header.
  return has_c_rows && (in.holds_the_end() || !has_c_comments);
}

}  // namespace oscillon
