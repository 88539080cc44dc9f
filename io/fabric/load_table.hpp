#pragma once

#include <span>
#include <string>

#include "router/load/uniform_load.hpp"

// What `fabric load` prints.

namespace oscillon {

std::string load_table_heading();
std::string load_table_row(const LoadPoint& point);

/// One object, with no line break.
std::string load_table_json(TileId tiles, const LoadPlan& plan, std::span<const LoadPoint> points);

}  // namespace oscillon
