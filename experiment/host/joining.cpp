#include "experiment/host/joining.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <tuple>

#include "actors/transport/launcher.hpp"
#include "actors/transport/mpi_transport.hpp"
#include "io/text/parse_number.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr const char* kJoinSetting = "OSCILLON_JOIN_SECONDS";
constexpr unsigned kUsualSecondsToJoin = 600;
constexpr unsigned kMostSecondsToJoin = 1'000'000;

void give_up_joining(int /*signal*/) {
  static constexpr char kMessage[] =
      "oscillon: error: the other ranks have not started MPI in time; all must run the same command, and "
      "OSCILLON_JOIN_SECONDS sets how long they may take\n";
  std::ignore = ::write(STDERR_FILENO, kMessage, sizeof kMessage - 1);
  ::_exit(1);
}

}  // namespace

bool needs_mpi() {
  // A launched process can start MPI only once, so one that is alone leaves that to others.
  const std::optional<Launcher> launcher = mpi_launcher();
  return launcher && launcher->has_others();
}

std::string warning_of_tasks_apart() {
  const std::optional<Launcher> step = slurm_step();
  if (mpi_launcher() || !step || !step->has_others() || step->rank != 0) return "";
  return fmt::format(
      "srun started {} tasks without MPI, so each does a whole run of its own; join "
      "them with srun --mpi=pmix or pmi2, or give --no-mpi if this is meant",
      step->size.value_or(0));
}

unsigned seconds_to_join() {
  const char* text = std::getenv(kJoinSetting);
  if (text == nullptr) return kUsualSecondsToJoin;
  try {
    return static_cast<unsigned>(parse_whole(text, 0, kMostSecondsToJoin));
  } catch (const UserError& error) {
    throw UserError(kJoinSetting, error.what());
  }
}

JoinDeadline::JoinDeadline(unsigned seconds) {
  struct sigaction action {};
  action.sa_handler = give_up_joining;
  ::sigaction(SIGALRM, &action, &earlier_);
  ::alarm(seconds);
}

JoinDeadline::~JoinDeadline() {
  ::alarm(0);
  ::sigaction(SIGALRM, &earlier_, nullptr);
}

void require_all_joined(const Transport& transport) {
  const std::optional<Launcher> launcher = mpi_launcher();
  if (!launcher || launcher->size.value_or(transport.size()) == transport.size()) return;
  throw UserError(
      fmt::format("the launcher started {} processes, but MPI joined {}; use a launcher that suits "
                  "this program's {}, or give --no-mpi for runs of their own",
                  launcher->size.value_or(0), transport.size(), mpi_library()));
}

}  // namespace oscillon
