#pragma once

#include <cstdint>
#include <limits>

namespace oscillon {

/// Model time in picoseconds.
using Time = std::int64_t;
inline constexpr Time kNever = std::numeric_limits<Time>::max();
/// No run goes past this time (26 days), so that a time plus any delay still fits.
inline constexpr Time kEndOfTime = Time{1} << 61;

using Cycle = std::int64_t;
using NodeId = std::uint32_t;
using TileId = std::uint32_t;
using ListId = std::uint32_t;
using RuleIndex = std::uint8_t;
/// Ports count from 1. Input 0 is the tick, and output 0 emits nothing.
using Port = std::uint32_t;
/// A variable's value: 0 or 1 for SAT, a colour from 0, or the port last emitted on.
using Value = std::uint32_t;
/// The unit in which nodes' settings and states are stored.
using Word = std::uint32_t;

inline constexpr NodeId kMaxNodes = NodeId{1} << 30;
inline constexpr Port kMaxPort = (Port{1} << 28) - 1;

}  // namespace oscillon
