#include "io/problems/start_numbers.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/problems/json_solution.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

bool read_start_numbers(Scanner& in, std::string_view what, const std::function<void(std::int64_t)>& take) {
  if (in.find_word() && in.initial() == '{') {
    read_json_solution(in, take);
    return false;
  }
  in.treat_as_spaces(",;\"");
  in.treat_as_marks("[]");
  bool is_from_solver = false;
  bool has_numbers = false;
  bool is_unsolved = false;
  std::int64_t open_brackets = 0;
  for (std::uint64_t last_line = 0; in.find_word();) {
    const bool starts_line = std::exchange(last_line, in.line()) != in.line();
    if (in.initial() == '[' || in.initial() == ']') {
      open_brackets += in.initial() == '[' ? 1 : -1;
      in.skip_word();
    } else if (in.at_number() || !starts_line) {
      take(in.take_integer(what));
      has_numbers = true;
    } else if (is_keyword(in.word(), {"v"})) {
      is_from_solver = true;
      in.skip_word();
    } else if (is_keyword(in.word(), {"s", "o", "sat", "satisfiable", "unsat", "unknown", "indet"})) {
      // MiniSat writes its status without the `s`. An `o` line has the objective.
      is_from_solver = true;
      if (is_keyword(in.word(), {"s"})) in.skip_word();
      is_unsolved =
          in.find_word_in_line() && is_keyword(in.word(), {"unknown", "indet", "unsat", "unsatisfiable"});
      in.skip_line();
    } else {
      in.fail_expecting(fmt::format("a 'v' line or {}", what));
    }
  }
  if (open_brackets > 0) in.fail_expecting("the closing ']'");
  if (is_unsolved && !has_numbers) {
    throw UserError(
        in.name(),
        "holds no values, since its run found no solution; to go on from such a run, give its --json "
        "result, or the numbers of its 'c best' lines");
  }
  return is_from_solver;
}

}  // namespace oscillon
