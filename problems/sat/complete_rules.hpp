#pragma once

#include "model/rule_book.hpp"

// A complete SAT network: local search among the free variables, inside a backtracking search that fixes
// them. The design is ours, after the outline in Mostafa, Müller and Indiveri (Nature Communications 6:8941,
// 2015). It is sound only if all that a tick causes arrives before the next tick; docs/systems.md says why.

namespace oscillon {

/// The inputs on which every node hears the events that change the depth of the search.
enum GlobalInput : Port { kHearDecision = 2, kHearConflict = 3 };

/// Holds a value, a copy of the depth and, once fixed, its level. It advertises each change.
struct CompleteVariable : RuleDefaults {
  /// What a clause can do to it.
  enum Action : Port { kSet = 0, kFix = 2, kDecide = 4 };
  static constexpr Port input(Action action, Value value) { return 8 + action + value; }

  struct State {
    Value value;
    std::uint32_t depth;
    std::uint32_t level;
    bool is_fixed;
    bool is_decision;
  };
  using Node = Memory<State>;

  /// Its targets are clauses, which emit only on their ticks.
  static constexpr bool kCannotMultiply = true;

  static void start(Node node, Value value, std::uint64_t /*random*/) { node->value = value; }
  static Value value(Node node) { return node->value; }

  /// Outputs 1 and 2 say false and true, and 3 and 4 the same of a fixed value. All share one outlet.
  static Port announcement(Node node) { return 1 + node->value + (node->is_fixed ? 2 : 0); }
  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output - 1)}; }

  static void tick(Node /*node*/, auto& /*out*/) {}

  static void receive(Node node, Port port, auto& out) {
    const Port before = announcement(node);
    if (port == kHearDecision) {
      ++node->depth;
    } else if (port == kHearConflict) {
      backtrack(node);
    } else {
      node->value = port % 2;
      node->is_fixed = port >= input(kFix, 0);
      node->is_decision = port >= input(kDecide, 0);
      node->level = node->depth;
    }
    if (announcement(node) != before) out.emit(announcement(node));
  }

  /// The top level is freed, but its decision flips and stays fixed one level down.
  static void backtrack(Node node) {
    if (node->depth == 0) return;
    const std::uint32_t top = node->depth--;
    if (!node->is_fixed || node->level != top) return;
    if (node->is_decision) {
      node->value ^= 1;
      node->level = node->depth;
      node->is_decision = false;
    } else {
      node->is_fixed = false;
    }
  }
};

/// Finds conflicts, propagates units, decides when all has been quiet, and otherwise searches as SatClause.
struct CompleteClause : RuleDefaults {
  /// Beside GlobalInput. A fixing is heard on the input of a decision.
  static constexpr Port kHearUnsatisfiable = 1;
  /// Each literal has five inputs: any sum of the first three, and kBreak.
  enum News : Port { kIsFalse = 0, kIsTrue = 1, kIsFixed = 2, kBreak = 4 };
  static constexpr Port input(std::uint32_t literal, News news) { return 8 * (literal + 1) + news; }

  enum GlobalOutput : Port { kFixing = 1, kDecision = 2, kConflict = 3 };
  /// Each literal has four outputs: three make it true, and one warns the clauses of its opposite.
  static constexpr Port output(std::uint32_t literal, CompleteVariable::Action action) {
    return 4 * (literal + 1) + action / 2;
  }
  static constexpr Port break_output(std::uint32_t literal) { return 4 * (literal + 1) + 3; }

  /// Outlet 0 leads to all clauses and outlet 1 to all nodes. Then each literal has two.
  static Route route(Port port) {
    if (port < 4) return {port / 2, static_cast<std::uint16_t>(port == kConflict ? 1 : 0)};
    if (port % 4 == 3) return {port / 4 * 2 + 1, 0};
    return {port / 4 * 2, static_cast<std::uint16_t>(port % 4 * 2)};
  }

  /// Every third break of a fulfilled clause is not sent.
  static constexpr std::uint8_t kSkip = 3;

  struct State {
    std::uint32_t length;
    std::uint8_t breaks_since_skip;
    bool heard_global_event;
    bool is_halted;
  };
  /// A literal's cell is its latest news, plus kBreak for each break since the last tick.
  using Node = Memory<State, std::uint32_t>;

  /// Its one setting is its length.
  static std::size_t cell_count(Settings settings) { return settings[0]; }
  static void configure(Node node, Settings settings) { node->length = settings[0]; }

  static void absorb(Node node, Port port) {
    if (port == kHearUnsatisfiable) {
      node->is_halted = true;
    } else if (port <= kHearConflict) {
      node->heard_global_event = true;
    } else {
      std::uint32_t& cell = node[std::size_t{port} / 8 - 1];
      cell = port % 8 == kBreak ? cell + kBreak : cell - cell % kBreak + port % 8;
    }
  }

  static void tick(Node node, auto& out) {
    if (!node->is_halted) act(node, out);
    for (std::uint32_t literal = 0; literal < node->length; ++literal) node[literal] %= kBreak;
    node->heard_global_event = false;
  }

  static void act(Node node, auto& out) {
    std::uint32_t free_literals = 0;
    std::uint32_t true_literals = 0;
    std::uint32_t least_breaking = 0;
    std::uint32_t last_true = 0;
    for (std::uint32_t literal = 0; literal < node->length; ++literal) {
      const std::uint32_t cell = node[literal];
      if (cell % kBreak == kIsFixed + kIsTrue) return;
      if ((cell & kIsFixed) != 0) continue;
      if (free_literals++ == 0 || cell / kBreak < node[least_breaking] / kBreak) least_breaking = literal;
      if ((cell & kIsTrue) != 0) {
        ++true_literals;
        last_true = literal;
      }
    }

    if (free_literals == 0) {
      out.emit(kConflict);
    } else if (free_literals == 1) {
      out.emit(kFixing);
      out.emit(output(least_breaking, CompleteVariable::kFix));
    } else if (true_literals == 0 && !node->heard_global_event) {
      out.emit(kDecision);
      out.emit(output(least_breaking, CompleteVariable::kDecide));
    } else if (true_literals == 0) {
      out.emit(output(least_breaking, CompleteVariable::kSet));
      out.emit(break_output(least_breaking));
    } else if (true_literals == 1) {
      node->breaks_since_skip = static_cast<std::uint8_t>((node->breaks_since_skip + 1) % kSkip);
      if (node->breaks_since_skip != 0) out.emit(break_output(last_true));
    }
  }
};

/// Keeps the depth too. On a conflict at depth 0 it emits *unsatisfiable*, which halts the clauses.
struct ProofNode : RuleDefaults {
  enum Output : Port { kUnsatisfiable = 1 };

  struct State {
    std::uint32_t depth;
    Value has_emitted;
  };
  using Node = Memory<State>;

  static constexpr bool kCannotMultiply = true;

  /// It is no variable, so a change of this is a signal to the goal.
  static Value value(Node node) { return node->has_emitted; }
  static Route route(Port /*output*/) { return {0, kHearDecision ^ CompleteClause::kHearUnsatisfiable}; }

  static void tick(Node /*node*/, auto& /*out*/) {}

  static void receive(Node node, Port port, auto& out) {
    if (port == kHearDecision) {
      ++node->depth;
    } else if (node->depth > 0) {
      --node->depth;
    } else {
      node->has_emitted = 1;
      out.emit(kUnsatisfiable);
    }
  }
};

}  // namespace oscillon
