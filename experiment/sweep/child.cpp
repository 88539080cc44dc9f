#include "experiment/sweep/child.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "io/files.hpp"

namespace oscillon {
namespace {

/// Still this very program if its file is replaced meanwhile.
constexpr const char* kProgram = "/proc/self/exe";

sigset_t set_of(std::initializer_list<int> signals) {
  sigset_t set;
  ::sigemptyset(&set);
  for (const int signal : signals) ::sigaddset(&set, signal);
  return set;
}

[[noreturn]] void become_run(pid_t parent, int output, const char* folder, char** words) {
  const sigset_t stops = set_of({SIGINT, SIGTERM, SIGHUP});
  ::sigprocmask(SIG_SETMASK, &stops, nullptr);
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  // The parent may have died before that took hold.
  if (::getppid() == parent && ::dup2(output, STDOUT_FILENO) >= 0 && ::dup2(output, STDERR_FILENO) >= 0 &&
      ::chdir(folder) == 0) {
    ::execv(kProgram, words);
  }
  ::_exit(127);
}

std::string read_from_start(int descriptor) {
  std::string text;
  std::array<char, 1 << 16> block{};
  for (ssize_t count = 0; (count = ::pread(descriptor, block.data(), block.size(), std::ssize(text))) > 0;)
    text.append(block.data(), static_cast<std::size_t>(count));
  return text;
}

std::string describe_failure(int status, std::string_view output) {
  if (WIFSIGNALED(status)) {
    return fmt::format("ended by signal {} ({}){}", WTERMSIG(status), ::strsignal(WTERMSIG(status)),
                       WTERMSIG(status) == SIGKILL ? ", perhaps for want of memory" : "");
  }
  for (const std::string_view opening : {"oscillon: error: ", "oscillon: "}) {
    const std::size_t start = output.find(opening);
    if (start == std::string_view::npos) continue;
    output.remove_prefix(start + opening.size());
    return std::string(output.substr(0, output.find('\n')));
  }
  return fmt::format("ended with status {}", WEXITSTATUS(status));
}

}  // namespace

Child::Child(std::vector<std::string> arguments, const std::filesystem::path& folder) {
  arguments.insert(arguments.begin(), "oscillon");
  arguments.emplace_back("--no-mpi");
  // Many an MPI loads the UCX library, whose hooks take a tenth of a second even where MPI never starts.
  ::setenv("UCX_MEM_MMAP_HOOK_MODE", "none", 0);
  std::vector<char*> words(arguments.size() + 1);
  for (std::size_t word = 0; word < arguments.size(); ++word) words[word] = arguments[word].data();

  // Held back for await_any(). Were it ignored, as it may be by inheritance, the status would be lost.
  const sigset_t ended = set_of({SIGCHLD});
  std::signal(SIGCHLD, SIG_DFL);
  ::sigprocmask(SIG_BLOCK, &ended, nullptr);

  output_ = ::memfd_create("output", MFD_CLOEXEC);
  const pid_t parent = ::getpid();
  if (output_ >= 0) id_ = ::fork();
  if (id_ == 0) become_run(parent, output_, folder.c_str(), words.data());
  if (id_ > 0) return;
  if (output_ >= 0) ::close(output_);
  throw_file_error("--jobs", "start another run");
}

Child::~Child() {
  if (id_ > 0) {
    ::kill(id_, SIGKILL);
    ::waitpid(id_, nullptr, 0);
  }
  ::close(output_);
}

std::optional<ChildOutcome> Child::poll() {
  int status = 0;
  if (id_ < 0 || ::waitpid(id_, &status, WNOHANG) != id_) return std::nullopt;
  id_ = -1;
  ChildOutcome outcome{read_from_start(output_), {}};
  if (status != 0) outcome.error = describe_failure(status, outcome.output);
  return outcome;
}

void Child::await_any() {
  const sigset_t ended = set_of({SIGCHLD});
  constexpr timespec kPatience{0, 100'000'000};
  ::sigtimedwait(&ended, nullptr, &kPatience);
}

}  // namespace oscillon
