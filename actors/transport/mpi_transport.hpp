#pragma once

#include <memory>

#include "actors/transport/transport.hpp"

namespace oscillon {

/// Whether mpirun, srun or another MPI launcher started this process.
bool under_mpi_launcher();

/// Starts MPI, and finalises it when destroyed. No MPI message is longer than `piece_bytes`.
std::unique_ptr<Transport> start_mpi(std::size_t piece_bytes = std::size_t{1} << 20);

/// Ends every rank at once, after a fault that the others cannot be told about in order.
[[noreturn]] void abort_mpi();

}  // namespace oscillon
