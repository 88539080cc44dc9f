#include "actors/thread_room.hpp"

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <semaphore>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// CAF's clock, its printer, a scheduler's thread where the workers are detached, and the one that starts
/// them.
constexpr unsigned kFurtherThreads = 4;

/// glibc reserves 64 MiB for each thread's heap, which would soon use up a small `ulimit -v`.
void share_heaps_if_space_is_limited() {
  constexpr rlim_t kBytesForAHeap = rlim_t{1} << 30;
  constexpr rlim_t kMostHeaps = 1024;
  rlimit limit{};
  if (::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    ::mallopt(M_ARENA_MAX, static_cast<int>(std::min(1 + limit.rlim_cur / kBytesForAHeap, kMostHeaps)));
}

}  // namespace

void require_room_for_threads(unsigned workers) {
  share_heaps_if_space_is_limited();
  std::mutex gate;
  std::counting_semaphore<> started(0);
  std::vector<std::jthread> trials;
  const std::scoped_lock closed(gate);
  try {
    while (trials.size() < workers + kFurtherThreads) {
      trials.emplace_back([&] {
        // So that it takes its heap, as a worker would.
        const std::unique_ptr<char> held(new (std::nothrow) char);
        asm volatile("" : : "r"(held.get()));
        started.release();
        const std::scoped_lock opened(gate);
      });
      started.acquire();
    }
  } catch (const std::system_error& error) {
    throw UserError("cannot start so many threads: " + error.code().message() + ". The system gave " +
                    std::to_string(trials.size()) + " of the " + std::to_string(workers + kFurtherThreads) +
                    " that are needed; lower --threads or `ulimit -s`, or raise `ulimit -v` or `ulimit -u`");
  }
}

void start_without_unwinding(const std::function<void()>& start) {
  // Nothing catches on a new thread, and a throw that finds no handler unwinds nothing.
  std::thread(start).join();
}

}  // namespace oscillon
