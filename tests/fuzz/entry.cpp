// What libFuzzer calls. Its own time limits go by the wall clock, which a busy or paused machine upsets, so
// these go by processor time.

#include <sys/time.h>

#include <csignal>
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/target.hpp"

namespace {

constexpr int kSecondsForOneInput = 10;

void abort_after(int seconds) {
  const itimerval timer{{0, 0}, {seconds, 0}};
  ::setitimer(ITIMER_PROF, &timer, nullptr);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  // libFuzzer saves the input on an abort, and ends in order on SIGUSR1.
  std::signal(SIGPROF, [](int /*signal*/) { std::abort(); });
  std::signal(SIGXCPU, [](int /*signal*/) { std::raise(SIGUSR1); });
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  abort_after(kSecondsForOneInput);
  oscillon::fuzz::check({data, data + size});
  abort_after(0);
  return 0;
}
// NOLINTEND(readability-identifier-naming)
