#pragma once

#include <span>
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

std::span<const NamedFabric> named_fabrics();

/// In any case of letters; null if there is none.
const NamedFabric* fabric_named(std::string_view name);

}  // namespace oscillon
