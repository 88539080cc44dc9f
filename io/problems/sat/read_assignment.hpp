#pragma once

#include <string>

#include "problems/problem.hpp"

namespace oscillon {

/// 1 is true. A variable that the file leaves out has no value.
GivenValues read_start_assignment(const std::string& path, std::uint32_t variables);

}  // namespace oscillon
