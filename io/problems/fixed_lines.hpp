#pragma once

#include "io/problems/codec.hpp"
#include "io/problems/label_index.hpp"

namespace oscillon {

/// Reads lines of a vertex and its value, which is one of `domain` numbers from `first_value` on.
void read_fixed_lines(Scanner& in, Value first_value, Value domain, const TakeFixed& take);

/// The same where a label stands for each vertex. `take` gets its number from `first` on.
void read_labelled_lines(Scanner& in, const LabelIndex& labels, std::uint32_t first, Value first_value,
                         Value domain, const TakeFixed& take);

}  // namespace oscillon
