#pragma once

#include <string>

#include "experiment/systems/catalogue.hpp"

namespace oscillon {

/// Adds the systems of a compiled rule, whose code stays loaded. A UserError has the cause alone.
void load_plugin(const std::string& path, Namesake namesake = Namesake::kRefuse);

}  // namespace oscillon
