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

}  // namespace oscillon::testing
