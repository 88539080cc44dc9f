#pragma once

#include <string>
#include <string_view>

namespace oscillon {

/// A fabric that `--fabric` knows by name.
struct NamedFabric {
  std::string_view name;
  /// Comment lines that say where its numbers come from.
  std::string_view notes;
  /// Its fabric file.
  std::string_view text;
};

/// All of them, with commas between.
std::string fabric_names();

/// In any case of letters; null if there is none.
const NamedFabric* fabric_named(std::string_view name);

}  // namespace oscillon
