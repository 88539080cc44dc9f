#include "io/text/read_start.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <functional>

#include "io/text/json_solution.hpp"
#include "io/text/scanner.hpp"
#include "io/text/words.hpp"
#include "model/error.hpp"

namespace oscillon {
namespace {

/// Hands each number to `take`, and returns whether they stood on `v` lines.
bool read_numbers(Scanner& in, std::string_view what, const std::function<void(std::int64_t)>& take) {
  if (in.find_word() && in.initial() == '{') {
    read_json_solution(in, take);
    return false;
  }
  in.treat_as_spaces(",;[]\"");
  bool has_v_lines = false;
  while (in.find_word()) {
    if (!in.at_number()) {
      // MiniSat writes its status without the `s`.
      if (is_keyword(in.word(), {"s", "sat", "satisfiable"})) {
        in.skip_line();
        continue;
      }
      if (!is_keyword(in.word(), {"v"})) in.fail_expecting(fmt::format("a 'v' line or {}", what));
      has_v_lines = true;
      in.skip_word();
    }
    while (in.find_word_in_line()) take(in.take_integer(what));
  }
  return has_v_lines;
}

}  // namespace

std::vector<std::optional<Value>> read_start_assignment(const std::string& path, std::uint32_t variables) {
  Scanner in(path);
  std::vector<std::optional<Value>> values(variables);
  bool empty = true;
  bool closed = false;
  const bool has_v_lines = read_numbers(in, "a literal", [&](std::int64_t literal) {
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
    value = given;
  });
  if (empty && variables != 0) throw UserError(in.name(), "holds no start values");
  if (has_v_lines && !closed) {
    throw UserError(in.name(), "the 'v' lines do not end in 0: the file may be cut short");
  }
  return values;
}

std::vector<std::optional<Value>> read_start_colors(const std::string& path, std::uint32_t vertices,
                                                    std::uint32_t colors) {
  Scanner in(path);
  std::vector<std::optional<Value>> values;
  read_numbers(in, "a colour", [&](std::int64_t color) {
    if (values.size() == vertices) {
      in.fail(
          fmt::format("there are more colours than the graph's {} vertices; give one for each, in order, "
                      "with no closing 0",
                      vertices));
    }
    if (color < 1 || color > colors) {
      in.fail(fmt::format("colour {} of vertex {} is out of range: colours run from 1 to {}", color,
                          values.size() + 1, colors));
    }
    values.emplace_back(static_cast<Value>(color - 1));
  });
  if (values.size() != vertices) {
    throw UserError(in.name(),
                    fmt::format("holds {} colours, but the graph has {} vertices: it is cut short, "
                                "or belongs to another graph",
                                values.size(), vertices));
  }
  return values;
}

}  // namespace oscillon
