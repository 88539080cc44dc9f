#pragma once

#include <string>

#include "io/problems/codec.hpp"
#include "problems/problem.hpp"

namespace oscillon {

/// 1 is true. A variable that the file leaves out has no value.
GivenValues read_start_assignment(const std::string& path, std::uint32_t variables);

/// Reads the literals of --fixed: as start values are written, or each with a 0 after it, as unit clauses
/// are.
void read_fixed_literals(Scanner& in, const TakeFixed& take);

}  // namespace oscillon
