#pragma once

#include <string>

#include "problems/problem.hpp"

namespace oscillon {

/// The file's colours count from 1, and the values from 0. Every vertex has one.
GivenValues read_start_colors(const std::string& path, std::uint32_t vertices, std::uint32_t colors);

}  // namespace oscillon
