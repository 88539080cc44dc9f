#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include "model/rule_book.hpp"

namespace oscillon {

/// A node given by the paper's tables f and g. Its value is the port that it last emitted on.
struct TableRule : RuleDefaults {
  /// A node's settings. A frequency or phase that is NaN is drawn.
  struct Setup {
    /// Where its type stands in `tables`.
    Word table;
    Word state;
    double frequency;
    double phase;
  };
  using SetupWords = std::array<Word, sizeof(Setup) / sizeof(Word)>;

  struct State {
    Word table;
    /// From 0.
    Word state;
    Port last_output;
  };
  using Node = Memory<State>;

  /// For each type: its number of states, then a pair (next state, output) for each input and state.
  std::vector<Word> tables;

  static void configure(Node node, Settings settings) {
    node->table = setup_of(settings).table;
    node->state = setup_of(settings).state;
  }

  static Rhythm rhythm(Settings settings, Rhythm drawn) {
    const Setup setup = setup_of(settings);
    return {std::isnan(setup.frequency) ? drawn.frequency : setup.frequency,
            std::isnan(setup.phase) ? drawn.phase : setup.phase};
  }

  static Value value(Node node) { return node->last_output; }

  void tick(Node node, auto& out) const { receive(node, 0, out); }

  void receive(Node node, Port port, auto& out) const {
    const std::size_t states = tables[node->table];
    const Word* entry = &tables[node->table + 1 + 2 * (port * states + node->state)];
    node->state = entry[0];
    if (entry[1] == 0) return;
    node->last_output = entry[1];
    out.emit(entry[1]);
  }

 private:
  static Setup setup_of(Settings settings) {
    SetupWords words{};
    std::copy_n(settings.begin(), words.size(), words.begin());
    return std::bit_cast<Setup>(words);
  }
};

}  // namespace oscillon
