#pragma once

#include <cstddef>
#include <cstdint>

// The readers' own limits. docs/inputs.md states them.

namespace oscillon {

/// An archive may unpack to this many bytes, or to kMaxUnpackRatio times its size if that is more.
inline constexpr std::uint64_t kFreelyUnpackedBytes = std::uint64_t{64} << 20;
inline constexpr std::uint64_t kMaxUnpackRatio = 150;

/// Of a row of an edge list, and of a label in it. Comments do not count.
inline constexpr std::size_t kMaxRowBytes = std::size_t{1} << 20;
inline constexpr std::size_t kMaxLabelBytes = 1024;
/// Under --relabel, the vertices that only a header declares. Each needs a label.
inline constexpr std::size_t kMaxUnnamedVertices = 1'000'000;

/// Not counting comments. A parsed TOML file is held whole, at many times its size.
inline constexpr std::size_t kMaxTomlBytes = std::size_t{128} << 20;
/// Of brackets in TOML and JSON, and of the parts of a dotted key.
inline constexpr std::size_t kMaxNesting = 32;
/// In all the keys of a TOML file, outside quotes and headers. toml++ searches a list of them for each one.
inline constexpr std::size_t kMaxKeyDots = 100'000;
/// A binary tree this high has more leaves than there can be nodes.
inline constexpr std::size_t kMaxLevels = 32;
inline constexpr std::size_t kMaxTiers = 8;
/// That a fabric file calls dead, or gives settings of their own.
inline constexpr std::size_t kMaxNamedLinks = 100'000;
inline constexpr std::size_t kMaxRouterEdges = 1U << 17;
/// Every rank, checkpoint and trace holds them all.
inline constexpr std::size_t kMaxFrequencies = 10'000'000;

}  // namespace oscillon
