#pragma once

#include <optional>
#include <string_view>

#include "io/text/cells.hpp"

namespace oscillon {

/// It may have a decimal comma.
std::optional<double> weight_in(const Cell& cell);

/// In seconds from 1970, as in the temporal networks of SNAP.
inline bool may_be_time(double number) {
  return number > 5e8 && number < 4e9;
}

/// NetworkX appends each edge's attributes in braces. Gives the value of its `weight`, if it has one.
std::optional<std::string_view> weight_in_braces(std::string_view braces);

}  // namespace oscillon
