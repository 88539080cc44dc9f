#pragma once

#include <string>
#include <vector>

#include "router/topology/fabric_spec.hpp"

namespace oscillon {

/// A name or a TOML file (docs/fabrics.md), changed by each KEY=VALUE of `--fabric-param` in turn.
FabricSpec read_fabric(const std::string& name_or_path, const std::vector<std::string>& params);

/// Those changes alone.
FabricSpec with_params(FabricSpec fabric, const std::vector<std::string>& params);

/// The files that such a fabric's `edges` name. read_fabric must have taken it; the name may be empty.
std::vector<std::string> edge_files_of(const std::string& name_or_path,
                                       const std::vector<std::string>& params);

/// The text of a fabric file, from which parse_fabric gives back exactly the same fabric.
std::string format_fabric(const FabricSpec& fabric, bool with_all_keys = false);

/// `origin` stands for the file's name in messages.
FabricSpec parse_fabric(const std::string& toml_text, const std::string& origin);

}  // namespace oscillon
