#pragma once

#include <algorithm>
#include <bit>
#include <utility>

#include "model/random.hpp"
#include "model/rule_book.hpp"

// The quiet colouring network, a design of ours: a vertex acts only while it clashes, and speaks only when it
// changes. Where events can be lost or overtake each other, it also repeats its colour on each `repeat`-th
// tick.

namespace oscillon {

/// Holds what each neighbour last said, and counts them by colour. While it clashes, it draws a colour on
/// each tick, with a weight that each clash multiplies by its *noise*. Output c + 1 stands for colour c.
struct QuietVertex : RuleDefaults {
  /// Noise and weights are fractions of this.
  static constexpr std::uint32_t kOne = 1U << 31;
  static constexpr std::uint32_t kFirstNoise = kOne / 4;
  static constexpr std::uint32_t kLeastNoise = kOne / 1024;
  /// A neighbour that is fixed never gives way, so it counts as so many.
  static constexpr std::uint32_t kFixedWeight = 16;

  /// Its neighbours, and how many of them are fixed. Those come first.
  enum Setting : std::size_t { kNeighbours, kFixedNeighbours };

  struct State {
    std::uint16_t color;
    std::uint16_t ticks_since_repeat;
    std::uint32_t fixed_neighbours;
    std::uint32_t noise;
    /// Counts its draws, from a random start.
    std::uint32_t draws;
  };
  /// A count for each colour, and then each neighbour's last output, or 0.
  using Node = Memory<State, std::uint32_t>;

  std::uint32_t colors = 1;
  /// 0 if it never repeats.
  std::uint16_t repeat = 0;

  /// An input is the neighbour's number from 0, above the output that it emitted on.
  [[nodiscard]] std::uint32_t output_bits() const { return std::bit_width(colors); }
  [[nodiscard]] Port inputs_of(std::uint32_t neighbour) const { return neighbour << output_bits(); }
  [[nodiscard]] std::uint32_t most_neighbours() const { return (kMaxPort >> output_bits()) + 1; }

  [[nodiscard]] std::size_t cell_count(Settings settings) const {
    return std::size_t{colors} + settings[kNeighbours];
  }
  static void configure(Node node, Settings settings) { node->fixed_neighbours = settings[kFixedNeighbours]; }
  void start(Node node, Value value, std::uint64_t random) const {
    node->color = static_cast<std::uint16_t>(value);
    // So that they do not all repeat in the same cycle.
    node->ticks_since_repeat = static_cast<std::uint16_t>(uniform_below(random, repeat));
    node->noise = kFirstNoise;
    node->draws = static_cast<std::uint32_t>(random);
  }
  static Value value(Node node) { return node->color; }
  static Port announcement(Node node) { return Port{node->color} + 1; }
  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output)}; }

  void absorb(Node node, Port port) const {
    const std::uint32_t neighbour = port >> output_bits();
    const Port output = port ^ inputs_of(neighbour);
    const std::uint32_t weight = neighbour < node->fixed_neighbours ? kFixedWeight : 1;
    const Port before = std::exchange(node[std::size_t{colors} + neighbour], output);
    if (before != 0) node[before - 1] -= weight;
    node[output - 1] += weight;
  }

  static bool clashes(Node node) { return node[node->color] != 0; }
  [[nodiscard]] bool is_idle(Node node) const { return !clashes(node) && repeat == 0; }

  void tick(Node node, auto& out) const {
    const std::uint16_t before = node->color;
    if (clashes(node)) draw_color(node);
    if (node->color == before && (repeat == 0 || ++node->ticks_since_repeat < repeat)) return;
    node->ticks_since_repeat = 0;
    out.emit(announcement(node));
  }

  void draw_color(Node node) const {
    const std::uint32_t least = *std::min_element(&node[0], &node[colors]);
    const auto weight = [&](Value color) { return power(node->noise, node[color] - least); };
    std::uint64_t total = 0;
    for (Value color = 0; color < colors; ++color) total += weight(color);
    std::uint64_t draw = uniform_below(scramble(++node->draws), total);
    Value chosen = 0;
    for (; draw >= weight(chosen); ++chosen) draw -= weight(chosen);
    node->color = static_cast<std::uint16_t>(chosen);
    node->noise = next_noise(node->noise, node[chosen] == least);
  }

  /// The two steps balance where one draw in ten is worse than it need be. On sparse and dense graphs alike,
  /// that is about where the search is quickest, though the noise that it takes differs tenfold.
  static std::uint32_t next_noise(std::uint32_t noise, bool drew_a_best_color) {
    return drew_a_best_color ? std::min(noise + noise / 32, kOne) : std::max(noise - noise / 4, kLeastNoise);
  }

  static std::uint64_t power(std::uint64_t base, std::uint32_t exponent) {
    std::uint64_t result = kOne;
    for (; exponent != 0; exponent /= 2) {
      if (exponent % 2 != 0) result = result * base / kOne;
      base = base * base / kOne;
    }
    return result;
  }
};

}  // namespace oscillon
