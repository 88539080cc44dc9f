#pragma once

#include <memory>
#include <optional>

#include "actors/transport/transport.hpp"

namespace oscillon {

/// This process's rank, if mpirun, srun or another MPI launcher started it. MPI itself is not started.
std::optional<Rank> rank_under_launcher();

struct MpiSettings {
  /// No MPI message is longer.
  std::size_t piece_bytes = std::size_t{1} << 20;
  /// Under SimGrid, time passes only in blocking calls, so those take the place of polling.
  bool is_simulated = false;
};

/// Starts MPI, and finalises it when destroyed.
std::unique_ptr<Transport> start_mpi(MpiSettings settings = {});

/// Ends every rank at once, after a fault that the others cannot be told about in order.
[[noreturn]] void abort_mpi();

}  // namespace oscillon
