#pragma once

#include "experiment/sweep/plan.hpp"
#include "io/text/json.hpp"

// How a study's settings appear in all that a sweep writes.

namespace oscillon {

inline Json value_of(const Setting& setting) {
  return setting.is_text ? Json(setting.shown) : Json::parse(setting.shown);
}

/// The result has `cycles` and `tiles` too, with other meanings.
inline std::string column_of(const Setting& setting) {
  if (setting.option.name == "tiles") return "tiles_asked";
  return setting.option.name == "cycles" ? "cycle_limit" : setting.key;
}

inline std::vector<std::string> varied_columns(const SweepPlan& plan) {
  std::vector<std::string> columns;
  for (const Setting* setting : plan.varied_in(0)) columns.push_back(column_of(*setting));
  return columns;
}

}  // namespace oscillon
