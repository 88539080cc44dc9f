#pragma once

#include <csignal>
#include <string>

#include "actors/transport/transport.hpp"

// What any program must know to make a launcher's processes into the ranks of a run.

namespace oscillon {

/// Whether this process has others to join.
bool needs_mpi();

/// For the first of several tasks that cannot be joined. Otherwise empty.
std::string warning_of_tasks_apart();

/// How long the others may take to come, or 0 for ever.
unsigned seconds_to_join();

/// Ends the process with a message if it lives so long, unless that is 0. MPI would wait for ever for a rank
/// that runs something else, or has ended.
class JoinDeadline {
 public:
  explicit JoinDeadline(unsigned seconds);
  JoinDeadline(const JoinDeadline&) = delete;
  JoinDeadline& operator=(const JoinDeadline&) = delete;
  ~JoinDeadline();

 private:
  struct sigaction earlier_ {};
};

/// Refuses unless MPI has joined all of the launcher's processes.
void require_all_joined(const Transport& transport);

}  // namespace oscillon
