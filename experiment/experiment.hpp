#pragma once

#include "actors/transport/transport.hpp"
#include "experiment/request.hpp"
#include "experiment/supervisor.hpp"
#include "io/results/result.hpp"
#include "model/tile.hpp"

// A run from input to result. Every rank calls these together, and rank 0 gets the result. A UserError is
// thrown on all the ranks or on none.

namespace oscillon {

/// Takes a problem, from its source or compiled.
Result solve(const Request& request, Transport& transport, Supervisor& supervisor);

/// Takes a network of user-defined nodes.
Result run_network(const Request& request, Transport& transport, Supervisor& supervisor);

/// Takes either.
Result solve_or_run(const Request& request, Transport& transport, Supervisor& supervisor);

/// Takes a checkpoint folder.
Result resume(const Request& request, Transport& transport, Supervisor& supervisor);

struct Compilation {
  NetworkShape shape;
  double seconds_loading = 0;
  double seconds_placing = 0;
  double seconds_writing = 0;
  std::uint64_t peak_memory_bytes = 0;
};

/// Places a problem, and writes it as a compiled network.
Compilation compile(const Request& request, const std::string& output, Transport& transport,
                    Supervisor& supervisor);

}  // namespace oscillon
