#pragma once

#include <array>
#include <cstddef>

// The words of a fabric file, each list in the order of its values.

namespace oscillon {

inline constexpr std::array kTopologyWords{"tree", "ideal", "mesh", "torus", "bus", "graph"};
inline constexpr std::array kMulticastWords{"table", "source", "flood"};
inline constexpr std::array kWhenFullWords{"stall", "drop"};
inline constexpr std::array kLocalWords{"instant", "routed"};
inline constexpr std::array kRoutingWords{"fixed", "adaptive"};
inline constexpr std::array kJoinWords{"gateway", "edges"};

const char* word_for(const auto& words, auto choice) {
  return words.at(static_cast<std::size_t>(choice));
}

}  // namespace oscillon
