#pragma once

#include <string>
#include <vector>

#include "problems/tsp/tsp.hpp"

namespace oscillon {

/// A tour, which may also be in TSPLIB's form. It is turned to start at city 0.
std::vector<City> read_start_tour(const std::string& path, City cities);

}  // namespace oscillon
