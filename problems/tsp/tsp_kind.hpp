#pragma once

#include "problems/kind.hpp"
#include "problems/tsp/tsp.hpp"

namespace oscillon {

/// Finding a short tour of a Tsp. What is given at the start is a tour to beat.
const ProblemKind& tsp_kind();

}  // namespace oscillon
