#pragma once

#include <bit>

#include "model/rule_book.hpp"

// The TSP network of Mostafa, Müller and Indiveri (the 2015 preprint, Figure 6).
//
// A node's value is the number of times that it has fired, modulo 2. No rule depends on it: it lets the
// goal read the tours from the value changes alone.

namespace oscillon {

/// Stands for the step from city i to city j. The active nodes of row i race, and the first to tick wins.
struct TspEdge : RuleDefaults {
  enum Activity : std::uint32_t { kDeactivated = 1, kWaiting = 2, kActivated = 3 };
  enum Input : Port { kDeactivate = 1, kActivateIfWaiting = 2, kWait = 3, kActivate = 4 };
  /// The paper's one output, in two halves, so that a row or a column can share each list of targets.
  enum Output : Port { kLeaveCity = 1, kEnterCity = 2 };

  /// The share of the oscillators' spread that is left to perturb a frequency: 1% by default.
  static constexpr double kPerturbation = 0.1;

  struct State {
    Activity activity;
    Value firings;
  };
  using Node = Memory<State>;

  static constexpr bool kCannotMultiply = true;

  /// Its settings are K / distance, as a float, and its first activity.
  static Rhythm rhythm(Settings settings, Rhythm drawn) {
    const double frequency = std::bit_cast<float>(settings[0]);
    return {frequency * (1 + kPerturbation * (drawn.frequency - 1)), drawn.phase};
  }
  static void configure(Node node, Settings settings) { node->activity = static_cast<Activity>(settings[1]); }

  static Value value(Node node) { return node->firings; }
  static bool is_idle(Node node) { return node->activity != kActivated; }

  static void tick(Node node, auto& out) {
    if (node->activity != kActivated) return;
    node->activity = kDeactivated;
    node->firings ^= 1;
    out.emit(kLeaveCity);
    out.emit(kEnterCity);
  }

  static void receive(Node node, Port port, auto& /*out*/) {
    if (port == kDeactivate) {
      node->activity = kDeactivated;
    } else if (port == kWait) {
      node->activity = kWaiting;
    } else if (port == kActivate || node->activity == kWaiting) {
      node->activity = kActivated;
    }
  }
};

/// Starts the next tour once no edge has fired for a whole period of its own.
struct TourCompletion : RuleDefaults {
  enum Input : Port { kEdgeFired = 1 };
  enum Output : Port { kReset = 1 };

  /// Its period, in longest periods of an edge.
  static constexpr double kPatience = 1.05;

  struct State {
    std::uint32_t heard_nothing;
    Value firings;
  };
  using Node = Memory<State>;

  static constexpr bool kCannotMultiply = true;

  /// That of the oscillators.
  double spread = 0.1;

  [[nodiscard]] Rhythm rhythm(Settings /*settings*/, Rhythm drawn) const {
    return {(1 - TspEdge::kPerturbation * spread) / kPatience, drawn.phase};
  }

  static Value value(Node node) { return node->firings; }

  static void tick(Node node, auto& out) {
    if (node->heard_nothing != 0) {
      node->firings ^= 1;
      out.emit(kReset);
    }
    node->heard_nothing = 1;
  }

  static void receive(Node node, Port /*port*/, auto& /*out*/) { node->heard_nothing = 0; }
};

}  // namespace oscillon
