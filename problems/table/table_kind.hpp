#pragma once

#include "problems/kind.hpp"
#include "problems/table/table_network.hpp"

namespace oscillon {

/// Running a TableNetwork, which has nothing to solve.
const ProblemKind& table_kind();

}  // namespace oscillon
