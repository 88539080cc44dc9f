#pragma once

#include "io/text/toml_file.hpp"
#include "router/topology/fabric_spec.hpp"

namespace oscillon {

/// Refuses keys that do not go together, with their line if the file has them.
void require_whole_fabric(const FabricSpec& fabric, const toml::table& file);

}  // namespace oscillon
