#pragma once

#include <memory>
#include <optional>

#include "actors/transport/transport.hpp"

namespace oscillon {

/// This process's rank, if mpirun, srun or another MPI launcher started it. MPI itself is not started.
std::optional<Rank> rank_under_launcher();

/// Starts MPI, and finalises it when destroyed. No MPI message is longer than `piece_bytes`.
std::unique_ptr<Transport> start_mpi(std::size_t piece_bytes = std::size_t{1} << 20);

/// Ends every rank at once, after a fault that the others cannot be told about in order.
[[noreturn]] void abort_mpi();

}  // namespace oscillon
