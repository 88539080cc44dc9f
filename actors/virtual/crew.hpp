#pragma once

#include <functional>
#include <memory>

namespace oscillon {

/// The threads of one rank. Each but the first is a CAF actor; the first is the caller, which MPI needs to
/// be the one that communicates. A crew of one starts no actor system.
class Crew {
 public:
  explicit Crew(unsigned size);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  /// Runs job(member) on every member at once and waits for all. Rethrows what any of them threw.
  void run(const std::function<void(unsigned)>& job);

 private:
  class Actors;
  std::unique_ptr<Actors> actors_;
};

}  // namespace oscillon
