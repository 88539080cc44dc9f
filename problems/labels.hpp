#pragma once

#include <memory>
#include <string>
#include <vector>

namespace oscillon {

/// What the user calls each variable of a problem. Null if they go by number.
using Labels = std::shared_ptr<const std::vector<std::string>>;

/// By node: its own name, or its variable's label in a network that has no other nodes. It may be empty.
inline std::vector<std::string> names_of_nodes(std::vector<std::string> own, const Labels& labels,
                                               std::size_t nodes) {
  if (labels && labels->size() == nodes) return *labels;
  return own;
}

}  // namespace oscillon
