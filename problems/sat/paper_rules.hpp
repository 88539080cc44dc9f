#pragma once

#include <algorithm>

#include "model/rule_book.hpp"

// The SAT network of Mostafa, Müller and Indiveri (Nature Communications 6:8941, 2015, Figure 2).

namespace oscillon {

/// Advertises its value on each tick and each input, whether or not that changed it.
struct SatVariable : RuleDefaults {
  enum Input : Port { kSetFalse = 1, kSetTrue = 2, kFlip = 3 };

  struct State {
    Value value;
  };
  using Node = Memory<State>;

  /// Its targets are clauses, which emit only on their ticks.
  static constexpr bool kCannotMultiply = true;

  static void start(Node node, Value value, std::uint64_t /*random*/) { node->value = value; }
  static Value value(Node node) { return node->value; }

  /// Output 1 says false and output 2 true. Both leave through the one outlet.
  static Port announcement(Node node) { return 1 + node->value; }
  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output - 1)}; }

  static void tick(Node node, auto& out) { out.emit(announcement(node)); }

  static void receive(Node node, Port port, auto& out) {
    node->value = port == kFlip ? 1 - node->value : port - kSetFalse;
    out.emit(announcement(node));
  }
};

/// When violated, sets the variable whose flip would break the fewest other clauses.
struct SatClause : RuleDefaults {
  /// Each literal has three inputs.
  enum News : Port { kIsFalse = 0, kIsTrue = 1, kBreak = 2 };
  static constexpr Port input(std::uint32_t literal, News news) { return 4 * (literal + 1) + news; }

  /// Each literal has two outputs: one makes it true, and one warns the clauses of its opposite.
  static constexpr Port set_output(std::uint32_t literal) { return 2 * literal + 1; }
  static constexpr Port break_output(std::uint32_t literal) { return 2 * literal + 2; }

  static constexpr std::uint32_t kMaxSkip = 255;

  struct State {
    std::uint32_t length : 24;
    std::uint32_t breaks_since_skip : 8;
  };
  /// A literal's cell is twice its break count, plus one if it is true.
  using Node = Memory<State, std::uint32_t>;

  /// Every skip-th break of a fulfilled clause is not sent; 0 sends all.
  std::uint32_t skip = 3;

  /// Its one setting is its length.
  static std::size_t cell_count(Settings settings) { return settings[0]; }
  static void configure(Node node, Settings settings) { node->length = settings[0] & 0xffffff; }

  static bool is_counter(Port port) { return (port & kBreak) != 0; }
  static constexpr bool kMayHearTwice = true;
  static bool is_latch(Port port) { return port >= input(0, kIsFalse) && !is_counter(port); }
  /// Only a violated clause reads its break counts.
  static bool ignores_counters(Node node) {
    if (node->length == 3) return ((node[0] | node[1] | node[2]) & 1) != 0;
    return std::any_of(&node[0], &node[node->length], [](std::uint32_t cell) { return (cell & 1) != 0; });
  }

  static void absorb(Node node, Port port) {
    const std::uint32_t news = port % 4;
    std::uint32_t& cell = node[std::size_t{port} / 4 - 1];
    // Without a branch: a break adds 2, and other news replaces the lowest bit.
    cell = (cell & (~1U | news >> 1)) + news;
  }

  void tick(Node node, auto& out) const {
    // With the usual length spelled out, the compiler unrolls the loops.
    if (node->length == 3) return decide(node, 3, out);
    decide(node, node->length, out);
  }

  [[gnu::always_inline]] void decide(Node node, std::uint32_t length, auto& out) const {
    std::uint32_t true_literals = 0;
    std::uint32_t sum_of_true = 0;
#pragma GCC unroll 3
    for (std::uint32_t literal = 0; literal < length; ++literal) {
      true_literals += node[literal] & 1;
      sum_of_true += (node[literal] & 1) * literal;
    }
    if (true_literals == 0) [[unlikely]] {
      const auto least = static_cast<std::uint32_t>(std::min_element(&node[0], &node[length]) - &node[0]);
      out.emit(set_output(least));
      out.emit(break_output(least));
    }
#pragma GCC unroll 3
    for (std::uint32_t literal = 0; literal < length; ++literal) node[literal] &= 1;

    // Which clauses send a break is a coin toss to the processor, so this is arithmetic, not branches.
    const std::uint32_t rests_on_one = true_literals == 1 ? 1 : 0;
    const std::uint32_t breaks = node->breaks_since_skip + rests_on_one;
    const std::uint32_t kept = breaks != skip ? 1 : 0;
    node->breaks_since_skip = (breaks * kept) & 0xff;
    out.emit(rests_on_one * kept * break_output(sum_of_true));
  }
};

}  // namespace oscillon
