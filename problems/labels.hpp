#pragma once

#include <memory>
#include <string>
#include <vector>

namespace oscillon {

/// What the user calls each variable of a problem. Null if they go by number.
using Labels = std::shared_ptr<const std::vector<std::string>>;

}  // namespace oscillon
