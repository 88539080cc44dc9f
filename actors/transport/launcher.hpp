#pragma once

#include <optional>

#include "actors/transport/transport.hpp"

// What the environment says about who started this process. MPI itself is not started.

namespace oscillon {

struct Launcher {
  Rank rank;
  /// Not every launcher tells.
  std::optional<Rank> size;

  [[nodiscard]] bool has_others() const { return size != Rank{1}; }
};

/// That of mpirun, of srun with MPI, or of another MPI launcher.
std::optional<Launcher> mpi_launcher();

/// That of srun, with MPI or without.
std::optional<Launcher> slurm_step();

/// From now on neither is found. Call it before any thread starts.
void forget_launchers();

}  // namespace oscillon
