#pragma once

#include <cstdint>

namespace oscillon {

/// How a file numbers its variables or vertices.
struct Numbering {
  std::uint32_t first = 1;
  std::uint32_t count = 0;
  bool is_graph = false;
};

}  // namespace oscillon
