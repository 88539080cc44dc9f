#include "problems/sat/spiking_wiring.hpp"

#include <algorithm>
#include <array>

#include "problems/sat/literals.hpp"
#include "problems/sat/spiking_rules.hpp"

// The layers of the Loihi solver (Yakopcic and others, Figure 2). In each cycle, a variable of a false clause
// flips if its noise neuron fires. The bias is one more variable, which stays true since no clause holds it.

namespace oscillon {
namespace {

/// Each has a neuron for every variable, and all but the last have one for the bias.
enum Layer : std::uint32_t {
  kGuess,
  kInitial,
  kSuppressor,
  kIsTrue,
  kHeldGuess,
  kFlip,
  kNoise,
  kAnd,
  kStaysTrue,
  kTurnsTrue,
  kNextGuess,
  kIsFalse,
  kLayers
};

struct Kind {
  Word phase;
  Word threshold = 1;
  RuleIndex rule = kNeuronRule;
};
constexpr std::array<Kind, kLayers> kKinds{
    {{1}, {0, 0}, {1}, {2}, {2}, {4}, {4, 0, kNoiseRule}, {5, 2}, {6}, {6}, {7}, {2}}};
constexpr Kind kClauseKind{3};
constexpr Kind kAnyFalseKind{4};
constexpr Kind kStopKind{5};

struct Synapse {
  Layer from;
  Layer to;
  Port input = Neuron::kExcite;
};
/// Among the neurons of one variable.
constexpr auto kSynapses = std::to_array<Synapse>({
    // The initial layer fires once, and is then held down for good.
    {kInitial, kGuess},
    {kInitial, kSuppressor},
    {kSuppressor, kSuppressor},
    {kSuppressor, kInitial, Neuron::kInhibit},
    // The complement generator.
    {kGuess, kIsTrue},
    {kGuess, kIsFalse, Neuron::kInhibit},
    // Next guess = guess XOR (flip AND noise).
    {kGuess, kHeldGuess},
    {kFlip, kAnd},
    {kNoise, kAnd},
    {kHeldGuess, kStaysTrue},
    {kAnd, kStaysTrue, Neuron::kInhibit},
    {kAnd, kTurnsTrue},
    {kHeldGuess, kTurnsTrue, Neuron::kInhibit},
    {kStaysTrue, kNextGuess},
    {kTurnsTrue, kNextGuess},
    {kNextGuess, kGuess},
});

/// The variables' neurons layer by layer, then the clauses, then the 14 that serve the whole network.
struct Numbers {
  NodeId variables;
  NodeId clauses;

  [[nodiscard]] NodeId of(std::uint32_t layer, NodeId variable) const { return layer * variables + variable; }
  [[nodiscard]] NodeId clause(NodeId index) const { return kLayers * variables + index; }
  [[nodiscard]] NodeId bias(std::uint32_t layer) const { return clause(clauses) + layer; }
  [[nodiscard]] NodeId clause_bias() const { return bias(kIsFalse); }
  [[nodiscard]] NodeId any_false() const { return clause_bias() + 1; }
  [[nodiscard]] NodeId stop() const { return any_false() + 1; }
};

/// Calls add(source, target) for each.
void list_synapses(const Cnf& cnf, const Numbers& neurons, const auto& add) {
  const auto excite = [&](NodeId from, NodeId to) { add(from, Target{to, Neuron::kExcite}); };
  const auto inhibit = [&](NodeId from, NodeId to) { add(from, Target{to, Neuron::kInhibit}); };
  for (const auto [from, to, input] : kSynapses) {
    for (NodeId variable = 0; variable < cnf.variables; ++variable)
      add(neurons.of(from, variable), Target{neurons.of(to, variable), input});
    if (to != kIsFalse) add(neurons.bias(from), Target{neurons.bias(to), input});
  }
  for (NodeId variable = 0; variable < cnf.variables; ++variable) {
    excite(neurons.bias(kGuess), neurons.of(kIsFalse, variable));
    inhibit(neurons.stop(), neurons.of(kIsTrue, variable));
    inhibit(neurons.stop(), neurons.of(kIsFalse, variable));
  }
  // The clause grid and the flip grid: a clause fires unless a true literal holds it down.
  for_each_clause_node(cnf, [&](NodeId node, std::span<const Literal> literals) {
    const NodeId clause = neurons.clause(node - cnf.variables);
    excite(neurons.bias(kIsTrue), clause);
    for (const Literal literal : literals) {
      inhibit(neurons.of(literal > 0 ? kIsTrue : kIsFalse, variable_of(literal)), clause);
      excite(clause, neurons.of(kFlip, variable_of(literal)));
    }
    excite(clause, neurons.any_false());
  });
  // The stop signal.
  excite(neurons.bias(kIsTrue), neurons.clause_bias());
  excite(neurons.clause_bias(), neurons.stop());
  inhibit(neurons.any_false(), neurons.stop());
  inhibit(neurons.stop(), neurons.bias(kIsTrue));
}

}  // namespace

NetworkSize spiking_sat_size(const Cnf& cnf) {
  const std::uint64_t neurons = neurons_for(cnf.variables, cnf.clauses.size());
  return {.nodes = neurons,
          .outlets = neurons,
          .lists = neurons,
          .targets = (kSynapses.size() + 3) * (std::uint64_t{cnf.variables} + 1) +
                     2 * (cnf.clauses.size() + cnf.clauses.items.size()),
          .memory_words = neurons * Neuron::Node::words_for(0)};
}

Network wire_spiking_sat(const Cnf& cnf) {
  const Numbers neurons{cnf.variables, count_clause_nodes(cnf)};
  Network network;
  const auto add_neurons = [&](Kind kind, NodeId count) {
    for (NodeId index = 0; index < count; ++index) {
      network.outlets.items.push_back(network.size());
      network.end_node(kind.rule, {kind.phase, kind.threshold});
    }
  };
  for (const Kind kind : kKinds) add_neurons(kind, cnf.variables);
  std::fill_n(network.rules.begin(), cnf.variables, kGuessRule);
  add_neurons(kClauseKind, neurons.clauses);
  for (const Kind kind : std::span(kKinds).first(kIsFalse)) add_neurons(kind, 1);
  for (const Kind kind : {kClauseKind, kAnyFalseKind, kStopKind}) add_neurons(kind, 1);

  network.lists =
      Jagged<Target>::grouped(network.size(), [&](auto add) { list_synapses(cnf, neurons, add); });
  for (ListId list = 0; list < network.lists.size(); ++list)
    std::ranges::sort(network.lists[list], {}, &Target::node);
  network.variables = cnf.variables;
  network.neighbour_lists = neurons.bias(kGuess);
  return network;
}

}  // namespace oscillon
