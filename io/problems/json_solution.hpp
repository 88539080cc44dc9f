#pragma once

#include <cstdint>
#include <functional>

#include "io/text/scanner.hpp"

namespace oscillon {

/// Streams the JSON object at which the scanner stands, and hands each number of its `solution` to `take`.
void read_json_solution(Scanner& in, const std::function<void(std::int64_t)>& take);

}  // namespace oscillon
