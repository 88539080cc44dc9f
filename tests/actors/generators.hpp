#pragma once

#include <rapidcheck.h>

#include "tests/actors/harness.hpp"

// Random choices, for use inside a property.

namespace oscillon::testing {

std::uint32_t pick(std::uint32_t least, std::uint32_t most);

template <class T>
T one_of(std::vector<T> choices) {
  return *rc::gen::elementOf(std::move(choices));
}

/// Half of them have queues, which range from idle to hopelessly overloaded.
FabricSpec any_fabric(Time cycle);

/// Gives periodic oscillators any mix of the five imperfections, with at least one that disturbs them.
void disturb_the_oscillators(Scenario& scenario);

/// Cycles of a few picoseconds make ties in time the rule instead of the exception.
void vary_the_model(Scenario& scenario);

/// Half the time, gives the fabric another shape, faults and extras, and moves the nodes to its living tiles.
void vary_the_machine(Scenario& scenario);

Layout any_layout(TileId tiles);

}  // namespace oscillon::testing
