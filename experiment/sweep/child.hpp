#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace oscillon {

struct ChildOutcome {
  /// Standard output and standard error together.
  std::string output;
  /// Empty if it exited with 0.
  std::string error;
};

/// This program run again with other arguments, outside any MPI job. It dies with this object, and with this
/// process. It is deaf to requests to stop, so a run that was cut short cannot pass for a whole one.
class Child {
 public:
  Child(std::vector<std::string> arguments, const std::filesystem::path& folder);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  /// Nothing while it runs. It gives the outcome once.
  std::optional<ChildOutcome> poll();

  /// Returns when a child ends, on a signal, or after a tenth of a second.
  static void await_any();

 private:
  pid_t id_ = -1;
  int output_ = -1;
};

}  // namespace oscillon
