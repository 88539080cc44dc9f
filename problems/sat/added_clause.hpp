#pragma once

#include "problems/sat/paper_rules.hpp"

namespace oscillon {

/// A clause that joins a running network. While dormant it emits nothing but listens, so that it knows its
/// variables' values when it wakes. Its last cell counts the cues that it still waits for.
struct AddedClause : SatClause {
  /// After SatVariable and SatClause.
  static constexpr RuleIndex kRule = 2;
  /// From outside the network, at each addition. The literals' inputs begin at 4.
  static constexpr Port kCue = 1;

  /// Its settings are its length, and the number of its addition from 1.
  static std::size_t cell_count(Settings settings) { return std::size_t{settings[0]} + 1; }
  static void configure(Node node, Settings settings) {
    SatClause::configure(node, settings);
    cues_awaited(node) = settings[1];
  }

  static void absorb(Node node, Port port) {
    if (port != kCue) return SatClause::absorb(node, port);
    if (cues_awaited(node) != 0) --cues_awaited(node);
  }

  void tick(Node node, auto& out) const {
    if (cues_awaited(node) == 0) return SatClause::tick(node, out);
    // Break counts last from one tick to the next, as in a clause that is awake.
    for (std::uint32_t literal = 0; literal < node->length; ++literal) node[literal] &= 1;
  }

  static std::uint32_t& cues_awaited(Node node) { return node[node->length]; }
};

}  // namespace oscillon
