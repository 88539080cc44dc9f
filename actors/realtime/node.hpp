#pragma once

#include "actors/realtime/cascade_guard.hpp"
#include "actors/realtime/fabric.hpp"

namespace oscillon::realtime {

/// What all the nodes of a rank act on.
struct Surroundings {
  Clockwork clockwork;
  const WallClock& clock;
  Time end;
  Stage& stage;
  Fabric& fabric;
  Journal& journal;
  CascadeGuard& guard;
};

/// Makes the node's actor, which must get this address, and sets the timer for its first tick.
void spawn_node(NodeState state, Address address, const Surroundings& surroundings);

}  // namespace oscillon::realtime
