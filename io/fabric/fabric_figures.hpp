#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>

#include "router/figures/figures.hpp"

namespace oscillon {

nlohmann::ordered_json json_of(const FabricFigures& figures);

/// Two lines or more, each starting with the prefix.
std::string text_of(const FabricFigures& figures, const std::string& prefix);

/// What a trace's events came to in a fabric.
struct Replay {
  TileId tiles;
  Cycle cycles;
  std::uint64_t emitted;
  /// Counted at targets.
  std::uint64_t sent;
  FabricFigures fabric;
};

/// One object, with no line break.
std::string format_json(const Replay& replay);
std::string format_text(const Replay& replay);

}  // namespace oscillon
