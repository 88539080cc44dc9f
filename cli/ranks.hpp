#pragma once

#include <memory>
#include <span>
#include <string>

#include "experiment/host/joining.hpp"

// How the processes of one launcher become the ranks of a run.

namespace oscillon {

/// Keeps the arguments after the program's name for the functions below, and acts on --no-mpi.
void note_arguments(std::span<const char* const> arguments);

/// Under an MPI launcher, rank 0 alone prints.
bool is_printing_rank();

/// Starts MPI if it is needed. Ends the process if the others do not come.
std::unique_ptr<Transport> join_ranks();

/// Throws on every rank unless MPI has joined all of the launcher's processes, they have the same arguments,
/// and none of them has found those at fault.
void require_agreement(Transport& transport, const std::string& own_usage_error);

/// For a command that is not shared among ranks.
void warn_if_ranks_idle();

}  // namespace oscillon
