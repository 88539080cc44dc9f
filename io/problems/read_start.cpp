#include "io/problems/read_start.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <utility>

#include "io/problems/json_solution.hpp"
#include "io/problems/tsp/read_tsplib.hpp"
#include "io/text/scanner.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Hands each number to `take`, and returns whether they stood as a solver prints them: after a status, or on
/// `v` lines.
bool read_numbers(Scanner& in, std::string_view what, const std::function<void(std::int64_t)>& take) {
  if (in.find_word() && in.initial() == '{') {
    read_json_solution(in, take);
    return false;
  }
  in.treat_as_spaces(",;\"");
  in.treat_as_marks("[]");
  bool is_from_solver = false;
  std::int64_t open_brackets = 0;
  for (std::uint64_t last_line = 0; in.find_word();) {
    const bool starts_line = std::exchange(last_line, in.line()) != in.line();
    if (in.initial() == '[' || in.initial() == ']') {
      open_brackets += in.initial() == '[' ? 1 : -1;
      in.skip_word();
    } else if (in.at_number() || !starts_line) {
      take(in.take_integer(what));
    } else if (is_keyword(in.word(), {"v"})) {
      is_from_solver = true;
      in.skip_word();
    } else if (is_keyword(in.word(), {"s", "sat", "satisfiable"})) {
      // MiniSat writes its status without the `s`.
      is_from_solver = true;
      in.skip_line();
    } else {
      in.fail_expecting(fmt::format("a 'v' line or {}", what));
    }
  }
  if (open_brackets > 0) in.fail_expecting("the closing ']'");
  return is_from_solver;
}

/// Hands each number of a TSPLIB file's TOUR_SECTION to `take`.
void read_tour_section(Scanner& in, const std::function<void(std::int64_t)>& take) {
  in.treat_as_spaces(":,;\"");
  while (in.find_word() && !is_keyword(in.word(), {"tour_section"})) in.skip_line();
  if (!in.find_word()) throw UserError(in.name(), "this TSPLIB file has no TOUR_SECTION");
  in.skip_word();
  while (in.find_word() && !is_keyword(in.word(), {"eof"})) take(in.take_integer("a city"));
  // An archive shows damage only at its end.
  while (in.find_word()) in.skip_line();
}

}  // namespace

std::vector<std::optional<Value>> read_start_assignment(const std::string& path, std::uint32_t variables) {
  Scanner in(path);
  std::vector<std::optional<Value>> values(variables);
  bool empty = true;
  bool closed = false;
  const bool needs_closing = read_numbers(in, "a literal", [&](std::int64_t literal) {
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

std::vector<City> read_start_tour(const std::string& path, City cities) {
  Scanner in(path);
  std::vector<City> tour;
  std::vector<bool> visited(cities);
  const auto take = [&](std::int64_t city) {
    if (city == -1) return;
    if (city < 1 || city > cities)
      in.fail(fmt::format("city {} is out of range: cities run from 1 to {}", city, cities));
    if (visited[city - 1])
      in.fail(fmt::format("city {} comes twice; give one tour, with each city once", city));
    visited[city - 1] = true;
    tour.push_back(static_cast<City>(city - 1));
  };
  if (in.find_word() && at_tsplib_header(in)) {
    read_tour_section(in, take);
  } else {
    read_numbers(in, "a city", take);
  }
  if (tour.size() != cities) {
    throw UserError(in.name(),
                    fmt::format("holds {} cities, but the problem has {}: it is cut short, or belongs "
                                "to another problem",
                                tour.size(), cities));
  }
  std::ranges::rotate(tour, std::ranges::find(tour, 0));
  return tour;
}

}  // namespace oscillon
