#pragma once

#include "actors/transport/transport.hpp"
#include "experiment/systems/system.hpp"

namespace oscillon {

/// What every rank knows of a run. Its model refers to its other members, so it stays where it is made.
struct Blueprint {
  /// Every rank makes one together. Only rank 0 has the task and the tiles, and says whether any cycle may be
  /// asked for its packets.
  Blueprint(Transport& transport, const Task& task, const TileSource* tiles, EngineKind engine_kind,
            bool may_log_packets);
  Blueprint(const Blueprint&) = delete;
  Blueprint& operator=(const Blueprint&) = delete;

  EngineKind engine;
  ModelOptions options;
  const System& system;
  /// Of what the network's variables stand for.
  const ProblemKind& kind;
  std::vector<Cycle> addition_cycles;
  NetworkShape shape;
  Program program;
  /// The fixed variables in rising order, if the program has restarts.
  std::vector<NodeId> spared_by_restarts;
  Model model;
};

}  // namespace oscillon
