#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/ids.hpp"
#include "problems/tsp/tsp.hpp"

// Start values, from what `solve` prints as text or as JSON, or from bare numbers. One entry for each
// variable.

namespace oscillon {

/// 1 is true. A variable that the file leaves out has no value.
std::vector<std::optional<Value>> read_start_assignment(const std::string& path, std::uint32_t variables);

/// The file's colours count from 1, and the values from 0. Every vertex has one.
std::vector<std::optional<Value>> read_start_colors(const std::string& path, std::uint32_t vertices,
                                                    std::uint32_t colors);

/// A tour, which may also be in TSPLIB's form. It is turned to start at city 0.
std::vector<City> read_start_tour(const std::string& path, City cities);

}  // namespace oscillon
