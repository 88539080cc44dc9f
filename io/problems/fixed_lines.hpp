#pragma once

#include "io/problems/codec.hpp"

namespace oscillon {

/// Reads lines of a vertex and its value, which is one of `domain` numbers from `first_value` on.
void read_fixed_lines(Scanner& in, Value first_value, Value domain, const TakeFixed& take);

}  // namespace oscillon
