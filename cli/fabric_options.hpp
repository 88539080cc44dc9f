#pragma once

#include <string>

#include "cli/arguments.hpp"
#include "io/fabric/fabric_presets.hpp"

// How the commands that take a fabric describe it.

namespace oscillon {

inline std::string fabric_help() {
  return fabric_names() + " or a TOML file";
}

inline Command::Option fabric_param_option() {
  return {"--fabric-param", "KEY=VALUE", "One key of a fabric file, as in link.loss=0.01", false, true};
}

}  // namespace oscillon
