#include "bench/cluster/clock.hpp"

#include <smpi/smpi.h>

#include <algorithm>
#include <ctime>
#include <simgrid/s4u/Engine.hpp>
#include <utility>

#include "model/reporting/stopwatch.hpp"

namespace oscillon {
namespace {

using Seconds = std::chrono::duration<double>;

Clock::duration read_host_clock(clockid_t clock) {
  timespec time{};
  ::clock_gettime(clock, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

/// Times a rank's computing between two MPI calls. Ranks take turns only inside those, so one serves all.
///
/// SMPI's own timer reads the thread's processor time, which can take 2 us on a virtual machine, and would
/// add that to every call. Wall time is quick to read, but counts other processes' turns. So this takes the
/// lesser of the two, and keeps the slow reading outside the wall time.
class Meter {
 public:
  [[nodiscard]] bool has_ever_run() const { return wall_ != Clock::duration(); }

  void start() {
    is_running_ = true;
    processor_ = read_host_clock(CLOCK_THREAD_CPUTIME_ID);
    wall_ = read_host_clock(CLOCK_MONOTONIC);
  }

  Clock::duration read() {
    if (!is_running_) return {};
    const Clock::duration wall = read_host_clock(CLOCK_MONOTONIC) - wall_;
    const Clock::duration processor_before = processor_;
    start();
    return spent_ += std::min(wall, processor_ - processor_before);
  }

  Clock::duration stop() {
    read();
    is_running_ = false;
    return std::exchange(spent_, {});
  }

 private:
  bool is_running_ = false;
  Clock::duration processor_{};
  Clock::duration wall_{};
  Clock::duration spent_{};
};

Meter meter;

}  // namespace

bool is_computing_timed() {
  return meter.has_ever_run();
}

/// MPI_Wtime would give the same, but would let the other ranks run, and so empty the caches.
Clock::time_point simulated_now() asm("__wrap__ZNSt6chrono3_V212steady_clock3nowEv");
Clock::time_point simulated_now() {
  const Clock::duration not_yet_charged = meter.read();
  const Seconds charged(simgrid::s4u::Engine::get_clock());
  return Clock::time_point(std::chrono::round<Clock::duration>(charged) + not_yet_charged);
}

}  // namespace oscillon

// These take the place of SimGrid's own, which it calls as each MPI call ends and begins.

void smpi_bench_begin() {
  oscillon::meter.start();
}

void smpi_bench_end() {
  smpi_execute(oscillon::Seconds(oscillon::meter.stop()).count());
}
