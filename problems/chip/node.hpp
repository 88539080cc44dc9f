#pragma once

#include <bit>

#include "model/rule_book.hpp"

// The node of the prototype chip of Mostafa, Müller and Indiveri (Nature Communications 6:8941, 2015,
// equations 3 and 4). States count from 0 here, and from 1 in the paper.

namespace oscillon {

inline constexpr std::uint32_t kMaxChipStates = 8;
/// The chip is an array of binary cells. A node of n states takes n / 2 of them.
inline constexpr std::uint64_t kChipCells = std::uint64_t{64} * 32;

/// The input that allows this state alone. An input is the sum of those for the states that it allows.
constexpr Port allowing(std::uint32_t state) {
  return Port{1} << state;
}

/// Added to the input from a list that a node is in, and also sends to when it names this state. After that
/// it passes over one such event, which without delay or loss is its own.
constexpr Port echo_of(std::uint32_t state) {
  return (state + 1) << kMaxChipStates;
}

/// The paper's f: a node stays if it may, and otherwise goes to the lowest state allowed.
constexpr std::uint32_t next_chip_state(Port input, std::uint32_t state) {
  if (input == 0 || (input & allowing(state)) != 0) return state;
  return static_cast<std::uint32_t>(std::countr_zero(input));
}

/// The paper's g: a node names its state on its tick, and is silent otherwise.
constexpr Port chip_output(Port input, std::uint32_t state) {
  return input == 0 ? state + 1 : 0;
}

/// The oscillators from which a kind of node is picked, as a map of the frequencies drawn for all.
struct FrequencyBand {
  double offset = 0;
  double scale = 1;

  /// Those between two quantiles of the frequencies.
  static FrequencyBand between(double from, double to, double spread) {
    return {(1 - spread) * (1 - (to - from)) + 2 * spread * from, to - from};
  }
};

/// Its one setting is its number of states, and it starts in the last.
struct ChipNode : RuleDefaults {
  struct State {
    std::uint32_t states : 15;
    std::uint32_t awaits_echo : 1;
    std::uint32_t state : 8;
    std::uint32_t last_named : 8;
  };
  using Node = Memory<State>;

  static constexpr bool kCannotMultiply = true;

  FrequencyBand band;

  static void configure(Node node, Settings settings) {
    node->states = settings[0] & 0xff;
    node->state = (settings[0] - 1) & 0xff;
  }
  [[nodiscard]] Rhythm rhythm(Settings /*settings*/, Rhythm drawn) const {
    return {band.offset + band.scale * drawn.frequency, drawn.phase};
  }

  static void receive(Node node, Port port, auto& /*out*/) {
    if (port >> kMaxChipStates == node->last_named + 1U && node->awaits_echo != 0) [[unlikely]] {
      node->awaits_echo = 0;
      return;
    }
    node->state = next_chip_state(port, node->state) & 0xff;
  }
  static void tick(Node node, auto& out) {
    node->last_named = node->state;
    node->awaits_echo = 1;
    out.emit(chip_output(0, node->state));
  }
};

/// A chip node whose value counts. Only events leave the chip, so that is the state that it last named.
struct ChipVariable : ChipNode {
  static void start(Node node, Value value, std::uint64_t /*random*/) {
    node->state = value & 0xff;
    node->last_named = value & 0xff;
  }
  static Value value(Node node) { return node->last_named; }

  /// One of more than two states has helpers. As many further outputs, never used again, set their start.
  static Port announcement(Node node) {
    return node->states > 2 ? Port{node->states} + node->state + 1U : 0U;
  }
};

/// The order of the rules in both mappings.
enum ChipRule : RuleIndex { kChipVariableRule, kChipNodeRule };

}  // namespace oscillon
