#pragma once

#include <algorithm>
#include <utility>

#include "model/rule_book.hpp"
#include "problems/sat/break_weights.hpp"

// The quiet SAT network, a design of ours: probSAT among nodes that speak only on change, so that nearly
// all of them sleep. Where events can be lost or overtake each other, every node also repeats what it last
// said on each `repeat`-th tick, and all that it says can safely be heard twice.

namespace oscillon {

/// Advertises when it flips, counts the clauses that rest on it alone, and tells that count when asked.
struct QuietVariable : RuleDefaults {
  /// It has these inputs for each of its clauses.
  enum Message : Port { kAsk = 0, kRests = 1, kRestsNoMore = 2, kSetFalse = 4, kSetTrue = 5 };
  static constexpr Port input(std::uint32_t clause) { return 8 * (clause + 1); }
  static constexpr std::uint32_t kMaxClauses = kMaxPort / BreakWeights::kLevels - 1;

  /// Outputs 1 and 2 say false and true to all its clauses. Then each clause has one for each level.
  static constexpr Port answer(std::uint32_t clause, std::uint32_t level) {
    return 3 + BreakWeights::kLevels * clause + level;
  }
  static Route route(Port output) {
    if (output < 3) return {0, static_cast<std::uint16_t>(output - 1)};
    return {1 + (output - 3) / BreakWeights::kLevels,
            static_cast<std::uint16_t>((output - 3) % BreakWeights::kLevels)};
  }

  struct State {
    std::uint8_t value;
    std::uint16_t ticks_since_repeat;
    std::uint32_t resting;
  };
  /// If it repeats, a cell for each clause says whether that rests on it.
  using Node = Memory<State, std::uint32_t>;

  static constexpr bool kCannotMultiply = true;

  /// 0 if it never repeats.
  std::uint16_t repeat = 0;

  /// Its one setting is the number of its clauses.
  [[nodiscard]] std::size_t cell_count(Settings settings) const { return repeat > 0 ? settings[0] : 0; }
  static void start(Node node, Value value, std::uint64_t /*random*/) { node->value = value & 1; }
  static Value value(Node node) { return node->value; }
  static Port announcement(Node node) { return 1 + node->value; }

  [[nodiscard]] bool is_idle(Node /*node*/) const { return repeat == 0; }
  [[nodiscard]] bool is_silent(Port port) const {
    return repeat == 0 && port % 8 != kAsk && port % 8 < kSetFalse;
  }

  void tick(Node node, auto& out) const {
    if (repeat == 0 || ++node->ticks_since_repeat < repeat) return;
    node->ticks_since_repeat = 0;
    out.emit(announcement(node));
  }

  void receive(Node node, Port port, auto& out) const {
    const std::uint32_t clause = port / 8 - 1;
    const std::uint32_t message = port % 8;
    if (message == kAsk) {
      out.emit(answer(clause, BreakWeights::level_of(node->resting)));
    } else if (message < kSetFalse) {
      const std::uint32_t rests = message == kRests ? 1 : 0;
      node->resting += rests - (repeat > 0 ? std::exchange(node[clause], rests) : 1 - rests);
    } else if (node->value != message - kSetFalse || repeat > 0) {
      node->value = message & 1;
      out.emit(announcement(node));
    }
  }
};

/// Tells a variable when it starts and stops resting on it. While violated, it asks its variables for their
/// counts on its tick, and once all have answered it sets one of them, drawn by probSAT's weights.
struct QuietClause : RuleDefaults {
  /// Each literal has an input for false, one for true, and one for each level of an answer.
  enum News : Port { kIsFalse = 0, kIsTrue = 1, kAnswer = 16 };
  static constexpr Port input(std::uint32_t literal, News news) { return 32 * (literal + 1) + news; }
  static constexpr std::uint32_t kMaxLength = 65535;

  /// Each literal has an output for each of its variable's inputs.
  static constexpr Port output(std::uint32_t literal, Port message) { return 1 + 8 * literal + message; }
  static Route route(Port output) { return {(output - 1) / 8, static_cast<std::uint16_t>((output - 1) % 8)}; }

  /// Small enough that a clause of up to four literals keeps it in four words.
  struct State {
    std::uint16_t length;
    /// It says nothing about resting until its first tick, as nobody listens before time 0.
    std::uint16_t has_ticked;
    std::uint16_t true_literals;
    union {
      /// While it is fulfilled: the true literals' positions, XORed.
      std::uint16_t true_positions;
      /// While it is violated.
      std::uint16_t answers_due;
    };
    /// Counts its waking ticks, from a random start.
    std::uint32_t ticks;
  };
  struct Cell {
    std::uint8_t is_true : 1;
    std::uint8_t is_negated : 1;
    std::uint8_t has_answered : 2;
    std::uint8_t level : 4;
  };
  using Node = Memory<State, Cell>;

  /// It sets at most one variable for each tick.
  static constexpr bool kCannotMultiply = true;

  std::uint16_t repeat = 0;
  BreakWeights weights;

  /// It has a setting for each literal: 1 if that is negated.
  static std::size_t cell_count(Settings settings) { return settings.size(); }
  static void configure(Node node, Settings settings) {
    node->length = settings.size() & kMaxLength;
    for (std::size_t literal = 0; literal < settings.size(); ++literal)
      node[literal].is_negated = settings[literal] & 1;
  }
  static void start(Node node, Value /*value*/, std::uint64_t random) {
    node->ticks = static_cast<std::uint32_t>(random);
  }

  [[nodiscard]] bool is_idle(Node node) const {
    return node->true_literals > 0 && node->has_ticked != 0 && repeat == 0;
  }

  void tick(Node node, auto& out) const {
    if (is_idle(node)) return;
    ++node->ticks;
    if (node->has_ticked == 0 && node->true_literals == 1)
      out.emit(output(node->true_positions, QuietVariable::kRests));
    node->has_ticked = 1;
    if (repeat > 0 && node->ticks % repeat == 0) repeat_resting(node, out);
    if (node->true_literals == 0) ask(node, out);
  }

  void receive(Node node, Port port, auto& out) const {
    const std::uint32_t literal = port / 32 - 1;
    if ((port & kAnswer) == 0) {
      hear_value(node, literal, port & kIsTrue, out);
    } else if (hear_answer(node, literal, port % kAnswer)) {
      set_one(node, scramble(node->ticks), out);
    }
  }

  static void hear_value(Node node, std::uint32_t literal, std::uint32_t is_true, auto& out) {
    if (node[literal].is_true == is_true) return;
    node[literal].is_true ^= 1;
    const std::uint32_t before = node->true_literals;
    const std::uint32_t now = before + 2 * is_true - 1;
    const std::uint32_t positions_before = node->true_positions * std::min(before, 1U);
    node->true_literals = now & kMaxLength;
    node->true_positions = (positions_before ^ literal) & kMaxLength;
    // The count moves by one, so it rested on a literal before, or does now, or neither.
    if (before + now > 3 || node->has_ticked == 0) return;
    const std::uint32_t rests = now % 2;
    out.emit(output(positions_before ^ (literal * rests), QuietVariable::kRestsNoMore - rests));
  }

  /// Begins a round of questions, or asks again those that have not answered.
  static void ask(Node node, auto& out) {
    const bool is_new_round = node->answers_due == 0;
    if (is_new_round) node->answers_due = node->length;
    for (std::uint32_t literal = 0; literal < node->length; ++literal) {
      if (is_new_round) node[literal].has_answered = 0;
      if (node[literal].has_answered == 0) out.emit(output(literal, QuietVariable::kAsk));
    }
  }

  /// Returns whether that was the last answer due.
  static bool hear_answer(Node node, std::uint32_t literal, std::uint32_t level) {
    node[literal].level = level & (BreakWeights::kLevels - 1);
    if (node->true_literals > 0 || node->answers_due == 0 || node[literal].has_answered != 0) return false;
    node[literal].has_answered = 1;
    return --node->answers_due == 0;
  }

  void set_one(Node node, std::uint64_t noise, auto& out) const {
    const BreakWeights::Row& weight = weights.for_length(node->length);
    std::uint64_t total = 0;
    for (std::uint32_t literal = 0; literal < node->length; ++literal) total += weight[node[literal].level];
    std::uint64_t draw = uniform_below(noise, total);
    std::uint32_t chosen = 0;
    for (; draw >= weight[node[chosen].level]; ++chosen) draw -= weight[node[chosen].level];
    out.emit(
        output(chosen, node[chosen].is_negated != 0 ? QuietVariable::kSetFalse : QuietVariable::kSetTrue));
  }

  static void repeat_resting(Node node, auto& out) {
    for (std::uint32_t literal = 0; literal < node->length; ++literal) {
      const bool rests = node->true_literals == 1 && node->true_positions == literal;
      out.emit(output(literal, rests ? QuietVariable::kRests : QuietVariable::kRestsNoMore));
    }
  }
};

}  // namespace oscillon
