#pragma once

#include <cmath>
#include <limits>

#include "model/rule_book.hpp"
#include "problems/sat/dice.hpp"

// The relaxation circuit of Cockshott and others: every false clause tells each of its variables, with some
// probability, that it is wrong, and a wrong variable toggles. A clocked node ticks exactly once a cycle.

namespace oscillon {

/// A latch that tells its clauses when it changes.
struct RelaxationVariable : RuleDefaults {
  enum Input : Port { kWrong = 1, kRestart = 2 };
  /// Output 1 says false and 2 true; 3 and 4 say the same at a restart. All leave through the one outlet.
  static constexpr Port kRestarted = 2;

  struct State {
    Value value;
    Word is_wrong;
    NodeDice dice;
  };
  using Node = Memory<State>;

  static constexpr bool kCannotMultiply = true;

  /// Whether it toggles once on the clock, half a cycle after clocked clauses, or at once on every input.
  bool is_clocked = true;
  /// Whether it also tells its value on every tick, for fabrics that may lose or reorder events.
  bool repeats = false;

  [[nodiscard]] Rhythm rhythm(Settings /*settings*/, Rhythm drawn) const {
    return is_clocked ? Rhythm{1, 0.5} : drawn;
  }
  static void start(Node node, Value value, std::uint64_t random) {
    node->value = value;
    node->dice.seed(random);
  }
  static Value value(Node node) { return node->value; }
  static Port announcement(Node node) { return 1 + node->value; }
  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output - 1)}; }

  void receive(Node node, Port port, auto& out) const {
    if (port == kRestart) {
      node->value = node->dice.roll(0.5) ? 1 : 0;
      node->is_wrong = 0;
      out.emit(announcement(node) + kRestarted);
      return;
    }
    node->is_wrong = 1;
    if (!is_clocked) tick(node, out);
  }

  [[nodiscard]] bool is_idle(Node node) const { return node->is_wrong == 0 && !repeats; }

  void tick(Node node, auto& out) const {
    if (is_idle(node)) return;
    node->value ^= node->is_wrong;
    node->is_wrong = 0;
    out.emit(announcement(node));
  }
};

/// On its tick, if false, draws for each of its variables. Output i + 1 tells that of literal i that it is
/// wrong.
struct RelaxationClause : RuleDefaults {
  /// Each literal has four inputs: these, and the same plus kRestarted.
  enum News : Port { kIsFalse = 0, kIsTrue = 1 };
  static constexpr Port input(std::uint32_t literal, News news) { return 4 * (literal + 1) + news; }

  struct State {
    std::uint32_t length;
    std::uint32_t true_literals;
    /// Its ticks since the last restart, if it cools.
    std::uint32_t age;
    NodeDice dice;
  };
  /// A literal's cell is 1 if it is true.
  using Node = Memory<State, std::uint32_t>;

  bool is_clocked = true;
  double probability = 0;
  /// The ticks in which the probability falls by a factor of e; 0 keeps it constant.
  double cooling = 0;

  /// Its one setting is its length.
  static std::size_t cell_count(Settings settings) { return settings[0]; }
  static void configure(Node node, Settings settings) { node->length = settings[0]; }
  [[nodiscard]] Rhythm rhythm(Settings /*settings*/, Rhythm drawn) const {
    return is_clocked ? Rhythm{1, 0} : drawn;
  }
  static void start(Node node, Value /*value*/, std::uint64_t random) { node->dice.seed(random); }

  static void absorb(Node node, Port port) {
    std::uint32_t& cell = node[std::size_t{port} / 4 - 1];
    node->true_literals += (port & kIsTrue) - cell;
    cell = port & kIsTrue;
    if ((port & RelaxationVariable::kRestarted) != 0) node->age = 0;
  }

  [[nodiscard]] bool is_idle(Node node) const { return node->true_literals != 0 && cooling == 0; }

  void tick(Node node, auto& out) const {
    if (node->true_literals == 0) {
      const double chance = cooling == 0 ? probability : probability * std::exp(-1.0 * node->age / cooling);
      for (std::uint32_t literal = 0; literal < node->length; ++literal) {
        if (node->dice.roll(chance)) out.emit(literal + 1);
      }
    }
    if (cooling != 0 && node->age < std::numeric_limits<std::uint32_t>::max()) ++node->age;
  }
};

}  // namespace oscillon
