#pragma once

#include <string>

#include "problems/problem.hpp"

namespace oscillon {

/// A 0 or 1 for every variable.
GivenValues read_start_bits(const std::string& path, std::uint32_t variables);

}  // namespace oscillon
