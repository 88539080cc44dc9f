#pragma once

#include "problems/assignment_kind.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Satisfying a Cnf.
const AssignmentKind& sat_kind();

}  // namespace oscillon
