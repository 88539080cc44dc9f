#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>

#include "router/figures.hpp"

namespace oscillon {

nlohmann::ordered_json json_of(const FabricFigures& figures);

/// Two lines, each starting with the prefix.
std::string text_of(const FabricFigures& figures, const std::string& prefix);

}  // namespace oscillon
