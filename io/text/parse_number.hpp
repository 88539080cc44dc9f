#pragma once

#include <cstdint>
#include <string>

namespace oscillon {

/// Refuses text that is not a number from `least` to `most`. Whole numbers may be written as 1e6.
double parse_real(const std::string& text, double least, double most);
std::uint64_t parse_whole(const std::string& text, std::uint64_t least, std::uint64_t most);

}  // namespace oscillon
