#pragma once

#include <algorithm>
#include <concepts>
#include <cstring>
#include <type_traits>
#include <typeinfo>
#include <utility>

#include "model/rule.hpp"
#include "oscillon/detail/rule_watch.hpp"
#include "oscillon/node.hpp"

namespace oscillon::detail {

/// A node's settings are these words, its first State, and from the next word any cells that it starts with.
enum Setting { kOutputs, kCells, kLayout, kState };

constexpr std::size_t words_of(std::size_t bytes) {
  return (bytes + sizeof(Word) - 1) / sizeof(Word);
}

/// A user's rule as the engines want it, with checks wherever they would trust one of ours.
template <class R>
class AdaptedRule : public RuleDefaults {
  using View = typename R::Node;
  using State = typename View::State;
  using Cell = typename View::Cell;

  struct Stored {
    Word outputs;
    Word cells;
    [[no_unique_address]] State state;
  };

  static constexpr bool kAbsorbs = requires(R & rule, View node) { rule.absorb(node, Port{}); };
  static constexpr bool kReceives = requires(R & rule, View node, Outputs& out) {
    rule.receive(node, Port{}, out);
  };
  static constexpr bool kStarts = requires(R & rule, View node) { rule.start(node, true, std::uint64_t{}); };
  static constexpr bool kAnnounces = requires(R & rule, View node) { rule.announcement(node); };
  static constexpr bool kSleeps = requires(R & rule, View node) { rule.is_idle(node); };
  static constexpr bool kHasLatches = requires(R & rule) { rule.is_latch(Port{}); };
  static constexpr bool kHasCounters = requires(R & rule) { rule.is_counter(Port{}); };
  static constexpr bool kIsReticent = requires(R & rule) { rule.is_silent(Port{}); };
  static constexpr bool kForgets = requires(R & rule, View node) { rule.ignores_counters(node); };

  static_assert(std::is_trivially_copyable_v<State> && std::is_trivially_copyable_v<Cell>,
                "a rule's State and Cell must be plain data");
  static_assert(alignof(State) <= alignof(Word) && alignof(Cell) <= alignof(Word),
                "a rule's State and Cell may hold no type wider than 32 bits");
  static_assert(kAbsorbs != kReceives,
                "a rule needs either receive(node, input, out) or absorb(node, input)");
  // A slip in one of these would otherwise go unnoticed, and the member would never be called.
  static_assert(
      kStarts || !requires { &R::start; }, "start must take (Node, value, std::uint64_t)");
  static_assert(
      kAnnounces || !requires { &R::announcement; }, "announcement must take (Node)");
  static_assert(
      kSleeps || !requires { &R::is_idle; }, "is_idle must take (Node)");

 public:
  using Node = Memory<Stored, Cell>;

  static constexpr bool kIsVariable = requires(R & rule, View node) { rule.value(node); };
  static_assert(kStarts || !kIsVariable, "a rule with value() needs start(node, value, random)");
  /// Tells most other rules' nodes from its own, in a file that an earlier build of the program wrote.
  static constexpr Word kOwnLayout = sizeof(State) << 16 | sizeof(Cell) << 1 | (kIsVariable ? 1 : 0);

  static constexpr std::size_t kSettingBytes = kState * sizeof(Word) + sizeof(State);

  AdaptedRule(R rule, RuleWatch& watch) : rule_(std::move(rule)), watch_(&watch), domain_(watch.domain()) {}

  static std::size_t cell_count(Settings settings) { return settings[kCells]; }

  static void configure(Node node, Settings settings) {
    node->outputs = settings[kOutputs];
    node->cells = settings[kCells];
    if constexpr (!std::is_empty_v<State>)
      std::memcpy(static_cast<void*>(&node->state), &settings[kState], sizeof(State));
    const auto given = std::as_bytes(settings.subspan(kState + words_of(sizeof(State))));
    const auto cells = std::as_writable_bytes(view_of(node).cells());
    std::copy_n(given.begin(), std::min(given.size(), cells.size()), cells.begin());
  }

  void start(Node node, Value value, std::uint64_t random) const {
    if constexpr (kIsVariable) {
      rule_.start(view_of(node), static_cast<decltype(rule_.value(view_of(node)))>(value), random);
    } else if constexpr (kStarts) {
      rule_.start(view_of(node), value != 0, random);
    }
  }

  [[nodiscard]] Port announcement(Node node) const {
    Port port = 0;
    if constexpr (kAnnounces) port = rule_.announcement(view_of(node));
    if (port <= node->outputs) return port;
    watch_->note_emission(typeid(R), port, node->outputs);
    return 0;
  }

  template <class Out>
  void tick(Node node, Out& out) const {
    CheckedOutputs<Out> checked(out, node->outputs, *watch_);
    watched([&] { rule_.tick(view_of(node), checked); });
  }

  template <class Out>
  void receive(Node node, Port port, Out& out) const requires kReceives {
    CheckedOutputs<Out> checked(out, node->outputs, *watch_);
    watched([&] { rule_.receive(view_of(node), port, checked); });
  }

  void absorb(Node node, Port port) const requires kAbsorbs {
    watched([&] { rule_.absorb(view_of(node), port); });
  }

  [[nodiscard]] bool is_latch([[maybe_unused]] Port input) const {
    if constexpr (kHasLatches) return rule_.is_latch(input);
    return false;
  }
  [[nodiscard]] bool is_counter([[maybe_unused]] Port input) const {
    if constexpr (kHasCounters) return rule_.is_counter(input);
    return false;
  }
  [[nodiscard]] bool ignores_counters(Node node) const requires kForgets {
    return rule_.ignores_counters(view_of(node));
  }

  [[nodiscard]] bool is_silent(Port input) const requires kIsReticent { return rule_.is_silent(input); }
  [[nodiscard]] bool is_idle(Node node) const requires kSleeps { return rule_.is_idle(view_of(node)); }

  [[nodiscard]] Value value(Node node) const requires kIsVariable {
    auto own = rule_.value(view_of(node));
    static_assert(std::unsigned_integral<decltype(own)> && sizeof own <= sizeof(Value),
                  "value must return bool, or for a colour std::uint32_t");
    if (static_cast<Value>(own) < domain_) return static_cast<Value>(own);
    watch_->note_value(typeid(R), static_cast<Value>(own));
    return 0;
  }

 private:
  template <class Out>
  class CheckedOutputs {
   public:
    CheckedOutputs(Out& out, Word outputs, RuleWatch& watch) : out_(out), outputs_(outputs), watch_(watch) {}

    void emit(Port port) {
      if (port <= outputs_) return out_.emit(port);
      // The scout guesses at inputs, so it may lead a sound rule into a state that no run reaches.
      if constexpr (!requires { typename Out::IsGuess; }) watch_.note_emission(typeid(R), port, outputs_);
    }

   private:
    Out& out_;
    Word outputs_;
    RuleWatch& watch_;
  };

  [[gnu::always_inline]] void watched(const auto& step) const {
    try {
      step();
    } catch (...) {
      watch_->note_exception(typeid(R));
    }
  }

  static View view_of(Node node) { return {node->state, {&node[0], node->cells}}; }

  R rule_;
  RuleWatch* watch_;
  Value domain_;
};

}  // namespace oscillon::detail
