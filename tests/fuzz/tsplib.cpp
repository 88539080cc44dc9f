// TSPLIB problems. Their tours are start values.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/problems/tsp/read_tsplib.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {

void check(const std::string& input) {
  const auto reader = [](const std::string& path) {
    Scanner in(path);
    return read_tsplib(in);
  };
  const std::optional<Tsp> tsp = read_text(input, reader);
  if (!tsp) return;
  require(tsp->cities >= 1 && tsp->distances.size() == tsp->pairs(), "each pair has a distance");
  require(tsp->places.empty() || tsp->places.size() == tsp->cities, "all cities have a place, or none");
  for (const Tsp::Place& place : tsp->places) {
    require(std::isfinite(place.x) && std::isfinite(place.y), "places are finite");
  }
  const std::string matrix = fmt::format(
      "DIMENSION: {}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: "
      "LOWER_ROW\nEDGE_WEIGHT_SECTION\n{}\nEOF\n",
      tsp->cities, fmt::join(tsp->distances, " "));
  require(read_bytes(matrix, reader).result == Tsp{tsp->cities, tsp->distances, {}},
          "distances are read back");
}

}  // namespace oscillon::fuzz
