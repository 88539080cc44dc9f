#pragma once

#include "problems/coloring/paper_rule.hpp"

namespace oscillon {

/// A vertex of a graph that gains edges as it runs. It ignores what comes over an edge until the cue of that
/// edge's addition. Its last cell counts the cues heard.
struct GrowingVertex : ColoringVertex {
  /// An input is the number of the edge's addition, from 1, above a colour's port.
  static constexpr Port inputs_of(std::uint32_t addition) { return addition * (kMaxColors + 1); }
  /// From outside the network, at each addition. It names no colour. It comes before all other inputs of its
  /// cycle, so it need not commute with them.
  static constexpr Port kCue = kMaxColors + 1;

  [[nodiscard]] std::size_t cell_count(Settings /*settings*/) const { return std::size_t{colors} + 1; }

  void absorb(Node node, Port port) const {
    std::uint32_t& cues_heard = node[colors];
    if (port == kCue) {
      ++cues_heard;
    } else if (port < inputs_of(cues_heard + 1)) {
      ColoringVertex::absorb(node, port & kMaxColors);
    }
  }
};

}  // namespace oscillon
