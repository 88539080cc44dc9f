#pragma once

#include <array>
#include <span>
#include <string>

#include "router/load/load.hpp"

// What `fabric load` prints.

namespace oscillon {

/// In the order of Pattern.
inline constexpr std::array kPatternWords{"uniform", "transpose", "complement", "reverse",
                                          "shuffle", "tornado",   "neighbor",   "hotspot"};

std::string load_table_heading();
std::string load_table_row(const LoadPoint& point);

/// One object, with no line break.
std::string load_table_json(TileId tiles, const LoadPlan& plan, std::span<const LoadPoint> points);

}  // namespace oscillon
