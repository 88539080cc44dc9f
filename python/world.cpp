#include "python/world.hpp"

#include <array>
#include <limits>
#include <mutex>
#include <thread>

#include "actors/transport/local_transport.hpp"
#include "actors/transport/mpi_transport.hpp"
#include "experiment/host/joining.hpp"
#include "model/reporting/error.hpp"

namespace oscillon::python {
namespace {

constexpr const char* kAlikeOrAlone =
    "all ranks must make the same calls, or give no_mpi=True for runs of their own";

struct World {
  std::mutex joining;
  std::unique_ptr<Transport> transport;
  std::thread::id thread;
  /// Why it cannot be joined any more, if so.
  std::string obstacle;
};

/// Never destroyed, since a child of fork() must not finalise MPI.
World& world() {
  static World& only = *new World;
  return only;
}

/// The greatest of each over all ranks.
struct Roll {
  std::int64_t call = std::numeric_limits<std::int64_t>::min();
  std::int64_t negated_call = std::numeric_limits<std::int64_t>::min();
  std::int64_t is_staying = 0;
  std::int64_t is_leaving = 0;
};

Roll call_the_roll(Transport& transport, Roll own) {
  std::array numbers{own.call, own.negated_call, own.is_staying, own.is_leaving};
  transport.reduce(numbers, Reduction::kMost);
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

void join(World& all, const std::function<void()>& while_waiting) {
  const unsigned seconds = seconds_to_join();
  const auto began = Clock::now();
  all.obstacle = std::string("the other ranks have not come in time; ") + kAlikeOrAlone;
  all.thread = std::this_thread::get_id();
  // For the start of MPI itself, which cannot be abandoned.
  const JoinDeadline deadline(seconds == 0 ? 0 : seconds + 2);
  all.transport = start_mpi({.while_joining = [&] {
    while_waiting();
    if (seconds > 0 && seconds_since(began) >= seconds) throw UserError(all.obstacle);
  }});
  all.obstacle = "the interpreter is ending";
}

}  // namespace

std::shared_ptr<Transport> ranks_of_script(bool alone, const std::function<void()>& while_waiting) {
  if (alone || !needs_mpi()) return std::move(make_local_transports(1).front());
  World& all = world();
  const std::scoped_lock lock(all.joining);
  if (all.obstacle.empty()) join(all, while_waiting);
  if (!all.transport) throw UserError(all.obstacle);
  require_all_joined(*all.transport);
  return {std::shared_ptr<void>(), all.transport.get()};
}

void require_same_call(Transport& transport, const std::string& words) {
  if (transport.size() == 1) return;
  if (std::this_thread::get_id() != world().thread)
    throw UserError("only the thread that made the first call may use MPI; give no_mpi=True in the others");
  if (is_mpi_finalised()) throw UserError("MPI has been finalised");
  const auto call = static_cast<std::int64_t>(std::hash<std::string>()(words) >> 1);
  const Roll all = call_the_roll(transport, {call, -call, 1, 0});
  if (all.is_leaving != 0) throw UserError(std::string("another rank has ended; ") + kAlikeOrAlone);
  if (all.call != -all.negated_call)
    throw UserError(std::string("the ranks differ in their call, its problem or its options; ") +
                    kAlikeOrAlone);
}

void leave_ranks() {
  std::unique_ptr<Transport>& transport = world().transport;
  while (transport && !is_mpi_finalised() && call_the_roll(*transport, {.is_leaving = 1}).is_staying != 0) {
  }
  transport.reset();
}

}  // namespace oscillon::python
