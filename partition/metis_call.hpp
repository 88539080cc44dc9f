#pragma once

#include <csignal>

#include "partition/adjacency.hpp"

namespace oscillon {

/// Puts about `first_share` of the nodes' weight on side 0. The graph must be small, and have an edge.
/// Asked for just two parts, METIS neither divides by zero nor prints complaints to standard output.
/// Threads take turns in it, and while one may be there, all others must be under a TerminationHold.
Sides metis_bisect(const WeightedGraph& graph, double first_share);

/// Holds SIGTERM back from this thread, and from those that it starts meanwhile. For the length of a call,
/// METIS takes that signal for an error of its own, on whichever thread it arrives.
class TerminationHold {
 public:
  TerminationHold();
  TerminationHold(const TerminationHold&) = delete;
  TerminationHold& operator=(const TerminationHold&) = delete;
  ~TerminationHold();

  /// If a SIGTERM waits, this thread takes it between two calls of METIS.
  void let_in() const;

 private:
  sigset_t mask_{};
};

}  // namespace oscillon
