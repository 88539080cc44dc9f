#pragma once

#include "model/rule_book.hpp"
#include "problems/sat/dice.hpp"

// The neurons of the Loihi solver of Yakopcic, Rahman, Atahary, Taha and Douglass ("Solving Constraint
// Satisfaction Problems Using the Loihi Spiking Neuromorphic Processor"). spiking_wiring.cpp has the layers.

namespace oscillon {

/// On its tick, fires if what excited it less what inhibited it reaches its threshold, and forgets both.
struct Neuron : RuleDefaults {
  enum Input : Port { kExcite = 1, kInhibit = 2 };
  static constexpr Port kSpike = 1;

  /// All neurons tick once a cycle, each layer in one of so many phases.
  static constexpr std::uint32_t kPhases = 8;
  enum Setting : std::size_t { kPhase, kThreshold };

  struct State {
    std::int32_t potential;
    std::int16_t threshold;
    bool fired;
  };
  using Node = Memory<State>;

  static void configure(Node node, Settings settings) {
    node->threshold = static_cast<std::int16_t>(settings[kThreshold]);
  }
  static Rhythm rhythm(Settings settings, Rhythm /*drawn*/) {
    return {1, static_cast<double>(settings[kPhase]) / kPhases};
  }

  static bool is_counter(Port /*port*/) { return true; }
  static void absorb(Node node, Port port) { node->potential += port == kExcite ? 1 : -1; }

  static void tick(Node node, auto& out) {
    node->fired = node->potential >= node->threshold;
    node->potential = 0;
    out.emit(node->fired ? kSpike : 0);
  }
};

/// Holds a variable of the present guess, which is true if it fired.
struct GuessNeuron : Neuron {
  /// The initial layer makes every variable true, so one that is to start false starts inhibited.
  static void start(Node node, Value value, std::uint64_t /*random*/) {
    node->fired = value != 0;
    node->potential = value != 0 ? 0 : -1;
  }
  static Value value(Node node) { return node->fired ? 1 : 0; }
};

/// Fires at random, and has no inputs.
struct NoiseNeuron : RuleDefaults {
  using Node = Memory<NodeDice>;

  double probability = 0;

  static Rhythm rhythm(Settings settings, Rhythm drawn) { return Neuron::rhythm(settings, drawn); }
  static void start(Node node, Value /*value*/, std::uint64_t random) { node->seed(random); }
  static void absorb(Node /*node*/, Port /*port*/) {}
  void tick(Node node, auto& out) const { out.emit(node->roll(probability) ? Neuron::kSpike : 0); }
};

enum SpikingRule : RuleIndex { kNeuronRule, kGuessRule, kNoiseRule };

}  // namespace oscillon
