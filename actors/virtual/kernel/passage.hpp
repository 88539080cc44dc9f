#pragma once

#include "actors/engine.hpp"

namespace oscillon {

/// What can happen to an event on its way. The kernel is compiled for each, so that none pays for the next.
enum class Passage {
  kInstant,
  /// That of a tree or a bus.
  kLatency,
  /// Also delay, loss, queues, and the latencies of any other fabric.
  kAnything,
};

inline Passage passage_of(const Model& model) {
  const Flights& flights = model.flights;
  if (flights.uses_chance() || !flights.distances().is_like_a_tree() || model.fabric_sees_each_event())
    return Passage::kAnything;
  return flights.longest_flight() > 0 ? Passage::kLatency : Passage::kInstant;
}

/// Sleepers' events are too few and their cascades too deep for the scout, so each wait for memory counts.
/// Where flights can be known in advance, their outlets therefore have a second word, for a Shortcut.
inline std::uint32_t outlet_words(const Model& model) {
  return model.rules.has_sleepers() && !model.flights.uses_chance() && !model.fabric_sees_each_event() ? 2
                                                                                                       : 1;
}

}  // namespace oscillon
