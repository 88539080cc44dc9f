#include "io/problems/sat/read_assignment.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "io/problems/start_numbers.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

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
  if (needs_closing && !closed) {
    throw UserError(in.name(), "the solver's literals do not end in 0: the file may be cut short");
  }
  return values;
}

}  // namespace oscillon
