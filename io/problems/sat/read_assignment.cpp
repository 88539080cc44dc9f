#include "io/problems/sat/read_assignment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <utility>

#include "io/problems/start_numbers.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Notices a file in which every line is a variable and then 0 or 1, which as literals means something else.
class PairWatch {
 public:
  void note(std::uint64_t line, std::int64_t number) {
    const bool starts_line = std::exchange(line_, line) != line;
    const bool is_second = numbers_++ % 2 == 1;
    fits_ = fits_ && starts_line != is_second && (is_second ? number == 0 || number == 1 : number > 0);
    if (is_second && number == 1 && line_with_one_ == 0) line_with_one_ = line;
  }

  /// A line that shows it, or 0. A single line is a list of literals like any other.
  [[nodiscard]] std::uint64_t telling_line() const {
    return fits_ && numbers_ > 2 && numbers_ % 2 == 0 ? line_with_one_ : 0;
  }

 private:
  std::uint64_t line_ = 0;
  std::uint64_t numbers_ = 0;
  std::uint64_t line_with_one_ = 0;
  bool fits_ = true;
};

}  // namespace

void read_fixed_literals(Scanner& in, const TakeFixed& take) {
  PairWatch pairs;
  std::optional<std::int64_t> last;
  const bool is_from_solver = read_start_numbers(in, "a literal", [&](std::int64_t literal) {
    pairs.note(in.line(), literal);
    last = literal;
    if (literal == std::numeric_limits<std::int64_t>::min()) in.fail("this literal is out of range");
    if (literal != 0) take(std::abs(literal), literal > 0 ? 1 : 0);
  });
  if (pairs.telling_line() != 0) {
    throw UserError(in.name(), pairs.telling_line(),
                    "these look like lines of a variable and its value; give signed literals like '1 -2 3'");
  }
  if (is_from_solver && !last) throw UserError(in.name(), "this solver's output holds no values");
}

GivenValues read_start_assignment(const std::string& path, std::uint32_t variables) {
  Scanner in(path);
  GivenValues values(variables);
  bool empty = true;
  bool closed = false;
  const bool needs_closing = read_start_numbers(in, "a literal", [&](std::int64_t literal) {
    if (closed)
      in.fail("numbers follow the closing 0; give one assignment, as signed literals like '1 -2 3 0'");
    empty = false;
    closed = literal == 0;
    if (closed) return;
    if (literal > variables || literal < -std::int64_t{variables}) {
      in.fail(fmt::format("literal {} is out of range: the formula has {} variables", literal, variables));
    }
    std::optional<Value>& value = values[std::abs(literal) - 1];
    const Value given = literal > 0 ? 1 : 0;
    if (value && *value != given) {
      in.fail(fmt::format("variable {} is given as both true and false", std::abs(literal)));
    }
    if (value) {
      in.fail(fmt::format("variable {} is given twice; give signed literals like '1 -2 3', not 0s and 1s",
                          std::abs(literal)));
    }
    value = given;
  });
  if (empty && variables != 0) throw UserError(in.name(), "holds no start values");
  // Z3 prints no 0. A cut within the last literal would leave a variable twice, or one out.
  if (needs_closing && !closed && !std::ranges::all_of(values, &std::optional<Value>::has_value)) {
    throw UserError(in.name(), "the solver's literals do not end in 0: the file may be cut short");
  }
  return values;
}

}  // namespace oscillon
