#pragma once

#include <functional>
#include <memory>
#include <string>

#include "actors/transport/transport.hpp"

namespace oscillon {

struct MpiSettings {
  /// No MPI message is longer.
  std::size_t piece_bytes = std::size_t{1} << 20;
  /// Under SimGrid, time passes only in blocking calls, so those take the place of polling.
  bool is_simulated = false;
  /// If there is one, it is called until all ranks have come, and may throw to give up.
  std::function<void()> while_joining = {};
};

/// Starts MPI, and finalises it when destroyed, unless the process has started it before.
std::unique_ptr<Transport> start_mpi(MpiSettings settings = {});

bool is_mpi_finalised();

/// Its name and version.
std::string mpi_library();

/// Ends every rank at once, after a fault that the others cannot be told about in order.
[[noreturn]] void abort_mpi();

}  // namespace oscillon
