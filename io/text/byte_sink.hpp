#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace oscillon {

using ByteSink = std::function<void(std::string_view bytes)>;

/// Writes what `produce` gives its sink to a new file, compressed as its name says, or for `-` to standard
/// output. The file appears only when it is whole.
void write_bytes(const std::string& path, const std::function<void(const ByteSink&)>& produce);

}  // namespace oscillon
