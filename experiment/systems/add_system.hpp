#pragma once

#include "experiment/systems/catalogue.hpp"

namespace oscillon {

/// Adds a row to all_systems(), before anything refers to one. Refuses a name that is taken.
void add_system(System system);

}  // namespace oscillon
