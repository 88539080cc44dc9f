#include "io/problems/tsp/read_tour.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/problems/start_numbers.hpp"
#include "io/problems/tsp/read_tsplib.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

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
    read_start_numbers(in, "a city", take);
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
