// Start values of all kinds, as text, as JSON and as a TSPLIB tour.

#include <algorithm>

#include "io/problems/coloring/read_colors.hpp"
#include "io/problems/quadratic/read_bits.hpp"
#include "io/problems/sat/read_assignment.hpp"
#include "io/problems/tsp/read_tour.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {

void check(const std::string& input) {
  if (const auto values =
          read_text(input, [](const std::string& path) { return read_start_assignment(path, 4); })) {
    require(values->size() == 4 && std::ranges::max(*values) <= 1U, "a variable is true, false or left out");
  }
  if (const auto colors =
          read_bytes(input, [](const std::string& path) { return read_start_colors(path, 4, 3); }).result) {
    require(colors->size() == 4 && std::ranges::min(*colors) && std::ranges::max(*colors) < 3U,
            "each vertex has a colour in range");
  }
  if (const auto bits = read_text(input, [](const std::string& path) { return read_start_bits(path, 4); })) {
    require(bits->size() == 4 && std::ranges::min(*bits) && std::ranges::max(*bits) <= 1U,
            "each variable has a 0 or 1");
  }
  if (const auto tour = read_text(input, [](const std::string& path) { return read_start_tour(path, 4); })) {
    require(std::ranges::is_permutation(*tour, std::vector<City>{0, 1, 2, 3}) && tour->front() == 0,
            "a tour starts at the first city and has each once");
  }
}

}  // namespace oscillon::fuzz
