#pragma once

#include "tests/actors/harness.hpp"

// Random networks, for use inside a property. Their rules notice any change in the order of events.

namespace oscillon::testing {

/// Active and passive nodes.
Scenario any_ledger_scenario(NodeId nodes);
/// With passive nodes that may hear an event twice.
Scenario any_latch_scenario(NodeId nodes);
/// With nodes that sleep.
Scenario any_dozer_scenario(NodeId nodes);

/// With up to 32 nodes whose repeats and tallies may be only counted.
Scenario any_voter_scenario(NodeId nodes);
/// Passive nodes in a row, wired at random to those nearby, on tiles that keep them together.
Scenario any_row_scenario(NodeId nodes);

/// The virtual engine must do as the reference does, also when either goes on from the other's state.
void check_as_it_is(const Scenario& scenario, Cycle least_cycles = 2);
/// The same with a model drawn at random.
void check_equivalence(Scenario& scenario);

/// How often the rules of those scenarios have absorbed an event, and the nodes whose ticks they have run.
struct Witness {
  std::size_t absorbed = 0;
  std::vector<NodeId> ticks;
};
/// Only for runs on one thread.
inline Witness* witness = nullptr;

}  // namespace oscillon::testing
