#pragma once

#include <filesystem>

#include "io/text/toml_file.hpp"
#include "router/topology/fabric_spec.hpp"

namespace oscillon {

/// Refuses a key that no fabric has.
Fields fabric_fields(const toml::table& table);

/// Sets the keys that the table has, and leaves the others. A graph's file is looked for in `folder`.
void change_fabric(FabricSpec& fabric, const toml::table& table, const std::filesystem::path& folder);

}  // namespace oscillon
