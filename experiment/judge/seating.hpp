#pragma once

#include <vector>

#include "actors/crew.hpp"
#include "actors/transport/transport.hpp"
#include "problems/goals/juror.hpp"
#include "problems/goals/ledger.hpp"
#include "problems/kind.hpp"

// How the values and the constraints reach the workers who will keep them.

namespace oscillon {

/// What one rank brings to a jury.
struct Brief {
  const ProblemKind& kind;
  /// How many there are, and those of each of this rank's threads.
  NodeId variables;
  std::vector<IdIndex> own_variables;
  StartValues start_values;
  /// Any variables, in place of their start values.
  Holding holding;
  std::size_t additions;
  /// This rank's part of the constraints, by stage; empty if it has none. Any will do.
  std::function<Pieces(std::size_t stage)> pieces;
};

/// A worker whose constraints hold a variable, and its number for it.
struct Follower {
  std::uint32_t worker;
  std::uint32_t variable;
};

/// One worker's part in judging.
struct Seat {
  Ledger ledger;
  Juror juror;
  /// By variable of the ledger. A lone worker has none: its juror numbers them as its ledger does.
  Jagged<Follower> followers;
};

struct Seating {
  /// By thread. Those with followers have yet to tell them their values.
  std::vector<Seat> seats;
  /// By stage, on every rank. It is empty for a kind of problem that has no constraints.
  std::vector<bool> plainly_unsatisfiable;
};

/// Every rank calls it together. A constraint goes to the worker that has its first variable.
Seating seat_workers(Transport& transport, Crew& crew, Brief brief);

}  // namespace oscillon
