#pragma once

#include <cstdint>
#include <functional>

#include "io/text/scanner.hpp"

namespace oscillon {

/// Reads a printed solution, its JSON or bare numbers, and hands each number to `take`. Returns whether they
/// stood as a solver prints them: after a status, or on `v` lines. `what` names one in messages.
bool read_start_numbers(Scanner& in, std::string_view what, const std::function<void(std::int64_t)>& take);

}  // namespace oscillon
