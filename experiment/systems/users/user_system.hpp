#pragma once

#include <memory>

#include "experiment/systems/solver.hpp"
#include "oscillon/system.hpp"

namespace oscillon {

/// Refuses one that is incomplete, or whose names would not pass through options and tables.
std::shared_ptr<const Solver> make_user_system(detail::AnySystem system);

}  // namespace oscillon
