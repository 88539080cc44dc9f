#include "cli/signals.hpp"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <string_view>

namespace oscillon {
namespace {

Supervisor* signalled = nullptr;
std::atomic<Clock::time_point> first_stop;
/// Empty on a rank that says nothing.
std::string_view answer_to_interrupt;

/// As the process was started. The UCX library, which many an MPI loads, takes that signal for its debugging.
struct sigaction first_hangup {};

void note_first_hangup(int /*count*/, char** /*arguments*/, char** /*environment*/) {
  ::sigaction(SIGHUP, nullptr, &first_hangup);
}

/// These run before any library's constructor.
[[gnu::used, gnu::section(".preinit_array")]] constexpr auto kAtStart = &note_first_hangup;

void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  ::sigaction(signal, &action, nullptr);
}

void ask_to_stop(int signal) {
  if (!signalled->stop_wanted.exchange(true)) {
    first_stop = Clock::now();
    // A cycle can be long.
    if (const int saved = errno; signal == SIGINT && !answer_to_interrupt.empty()) {
      [[maybe_unused]] const auto written =
          ::write(STDERR_FILENO, answer_to_interrupt.data(), answer_to_interrupt.size());
      errno = saved;
    }
  }
  // Some tools send one request twice, to the process and to its group.
  if (signal == SIGINT && first_stop.load() != Clock::time_point() && seconds_since(first_stop) >= 1) {
    handle(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

void reclaim_hangup() {
  ::sigaction(SIGHUP, &first_hangup, nullptr);
}

void forward_checkpoint_signal(Supervisor& supervisor) {
  signalled = &supervisor;
  handle(SIGUSR1, [](int /*signal*/) { signalled->checkpoint_wanted = true; });
}

void answer_interrupts() {
  answer_to_interrupt =
      "\noscillon: interrupted; stopping at the end of this cycle. Ctrl-C again ends at once, with no "
      "result\n";
  // The line end is for a terminal's line of progress.
  if (::isatty(STDERR_FILENO) == 0) answer_to_interrupt.remove_prefix(1);
}

void forward_stop_signals() {
  handle(SIGINT, ask_to_stop);
  handle(SIGTERM, ask_to_stop);
  // Under nohup it is ignored, and must stay so.
  if (first_hangup.sa_handler != SIG_IGN) handle(SIGHUP, ask_to_stop);
  // A run that was made deaf to SIGTERM, as a sweep's are, must not end early with a result.
  sigset_t blocked;
  ::pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  if (::sigismember(&blocked, SIGTERM) == 0) handle(SIGXCPU, ask_to_stop);
}

}  // namespace oscillon
