#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <type_traits>

#include "model/ids.hpp"
#include "model/oscillator.hpp"

namespace oscillon {

/// A node's private memory: a State, then as many Cells as its rule asks for. It starts as zeros.
template <class State, class Cell = Word>
class Memory {
  static_assert(std::is_trivially_copyable_v<State> && alignof(State) == alignof(Word));
  static_assert(std::is_trivially_copyable_v<Cell> && alignof(Cell) <= alignof(Word));

 public:
  explicit Memory(Word* words) : words_(words) {}

  State* operator->() const { return reinterpret_cast<State*>(words_); }
  Cell& operator[](std::size_t cell) const { return reinterpret_cast<Cell*>(words_ + words_for(0))[cell]; }

  static constexpr std::size_t words_for(std::size_t cells) {
    return (sizeof(State) + cells * sizeof(Cell) + sizeof(Word) - 1) / sizeof(Word);
  }

 private:
  Word* words_;
};

/// Where an output port leads: through one of the node's outlets, to each target's `port ^ code`.
struct Route {
  std::uint32_t outlet;
  std::uint16_t code;
};

/// What a node is told about itself by the wiring.
using Settings = std::span<const Word>;

/// What a rule emits through. An engine may pass any type with this member.
class Outputs {
 public:
  virtual ~Outputs() = default;
  virtual void emit(Port port) = 0;
};

struct NoOutputs final : Outputs {
  void emit(Port /*port*/) override {}
};

/// A rule is a node type. It derives from this class, hides the defaults that do not suit it, and adds
///
///     using Node = Memory<State, Cell>;
///     void tick(Node node, auto& out) const;
///     void receive(Node node, Port port, auto& out) const;   // or absorb: see Passive
///     Value value(Node node) const;                          // if its nodes are variables
///     bool is_idle(Node node) const;                         // if they may sleep: see Sleepy
///     bool is_silent(Port input) const;                      // if some inputs only count: see Reticent
///     bool ignores_counters(Node node) const;                // if most ticks do: see Forgetful
///     std::size_t cell_of(Port input) const;                 // if `absorb` touches one cell, to prefetch
struct RuleDefaults {
  /// Whether what it emits on an input can never come round and multiply. If not, that is held to a budget.
  static constexpr bool kCannotMultiply = false;

  static std::size_t cell_count(Settings /*settings*/) { return 0; }
  static void configure(auto /*node*/, Settings /*settings*/) {}
  static Rhythm rhythm(Settings /*settings*/, Rhythm drawn) { return drawn; }

  /// Called before time 0, with a variable's start value and 64 random bits.
  static void start(auto /*node*/, Value /*value*/, std::uint64_t /*random*/) {}
  /// An output whose targets start out having heard it, or 0. They hear such outputs in no fixed order,
  /// and what they emit in reply goes nowhere.
  static Port announcement(auto /*node*/) { return 0; }

  static Route route(Port output) { return {output - 1, 0}; }

  /// For a Passive rule: whether events on this input commute with all others, also from the same source.
  static bool is_counter(Port /*input*/) { return false; }
  /// For a Passive rule: whether on its other inputs the last event from a source undoes all before it, so
  /// that no harm comes of hearing one too soon and again in its turn.
  static constexpr bool kMayHearTwice = false;
  /// For a Passive rule: whether this input, under any code, has one source, and nothing changes when that
  /// emits the same again, whatever else the node has heard or done since. The virtual engine then only
  /// counts such repeats.
  static bool is_latch(Port /*input*/) { return false; }
};

/// A passive rule only takes note of its inputs. It promises that they never change its value, and that
/// inputs from different nodes between two of its ticks have the same effect in any order. The virtual
/// engine then need not sort them; the reference engine still does, which checks the promise.
template <class R>
concept Passive = requires(const R& rule, typename R::Node node) {
  rule.absorb(node, Port{});
};

template <class R>
concept Active = requires(const R& rule, typename R::Node node, Outputs& out) {
  rule.receive(node, Port{}, out);
};

/// A sleepy rule says when a tick would neither change a node nor emit. The virtual engine then leaves the
/// node's ticks out until an event wakes it; the reference engine runs them all, which checks the claim.
template <class R>
concept Sleepy = requires(const R& rule, typename R::Node node) {
  { rule.is_idle(node) } -> std::same_as<bool>;
};

/// A reticent rule says which inputs are silent. Events on those make it emit nothing, change neither its
/// value nor whether it is idle, and have the same effect in any order among themselves. Where nodes sleep,
/// the virtual engine then hands them over late and in bulk; the reference engine does so in turn, which
/// checks the claim. It may be asked about any port.
template <class R>
concept Reticent = requires(const R& rule) {
  { rule.is_silent(Port{}) } -> std::same_as<bool>;
};

/// A forgetful rule says, without looking at its counters, when a tick would wipe them unread. The virtual
/// engine then applies their events only before other ticks; the reference engine applies all, which checks
/// the claim.
template <class R>
concept Forgetful = Passive<R> && requires(const R& rule, typename R::Node node) {
  { rule.ignores_counters(node) } -> std::same_as<bool>;
};

template <class R>
concept Valued = requires(const R& rule, typename R::Node node) {
  { rule.value(node) } -> std::same_as<Value>;
};

template <class R>
concept Rule = std::derived_from<R, RuleDefaults> &&
    (Passive<R> != Active<R>)&&requires(const R& rule, typename R::Node node, Outputs& out) {
  rule.tick(node, out);
};

}  // namespace oscillon
