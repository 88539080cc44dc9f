#pragma once

#include <cstddef>

namespace oscillon {

inline constexpr std::size_t kCacheLine = 64;

}  // namespace oscillon
