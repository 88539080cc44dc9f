#pragma once

#include <algorithm>

#include "model/rule_book.hpp"

// The colouring network of Mostafa, Müller and Indiveri (Nature Communications 6:8941, 2015, Figure 5).

namespace oscillon {

/// Counts its neighbours' colours between ticks. In conflict, it takes by turns the least used colour and
/// the next one. Port c + 1 stands for colour c, in and out.
struct ColoringVertex : RuleDefaults {
  static constexpr std::uint32_t kMaxColors = 65535;

  struct State {
    Value color : 31;
    std::uint32_t heuristic : 1;
  };
  /// A counter for each colour.
  using Node = Memory<State, std::uint32_t>;

  std::uint32_t colors = 1;

  [[nodiscard]] std::size_t cell_count(Settings /*settings*/) const { return colors; }

  static void start(Node node, Value value, std::uint64_t random) {
    node->color = value & kMaxColors;
    node->heuristic = random & 1;
  }
  static Value value(Node node) { return node->color; }

  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output)}; }
  static bool is_counter(Port /*port*/) { return true; }
  static std::size_t cell_of(Port port) { return (port & kMaxColors) - 1; }
  static void absorb(Node node, Port port) { ++node[port - 1]; }

  void tick(Node node, auto& out) const {
    Value color = node->color;
    if (node[color] != 0) {
      color = node->heuristic != 0 ? static_cast<Value>(std::min_element(&node[0], &node[colors]) - &node[0])
                                   : (color + 1) % colors;
    }
    std::fill_n(&node[0], colors, 0);
    node->color = color & kMaxColors;
    node->heuristic ^= 1;
    out.emit(color + 1);
  }
};

}  // namespace oscillon
