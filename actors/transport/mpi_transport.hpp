#pragma once

#include <memory>
#include <string>

#include "actors/transport/transport.hpp"

namespace oscillon {

struct MpiSettings {
  /// No MPI message is longer.
  std::size_t piece_bytes = std::size_t{1} << 20;
  /// Under SimGrid, time passes only in blocking calls, so those take the place of polling.
  bool is_simulated = false;
};

/// Starts MPI, and finalises it when destroyed.
std::unique_ptr<Transport> start_mpi(MpiSettings settings = {});

/// Its name and version.
std::string mpi_library();

/// Ends every rank at once, after a fault that the others cannot be told about in order.
[[noreturn]] void abort_mpi();

}  // namespace oscillon
