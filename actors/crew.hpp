#pragma once

#include <functional>
#include <memory>

#include "model/reporting/stopwatch.hpp"

namespace oscillon {

/// The threads of one rank. Each but the first is a CAF actor; the first is the caller, which MPI needs to
/// be the one that communicates. A crew of one starts no actor system.
class Crew {
 public:
  /// The stopwatch is the caller's. All members count their work as the activity that it shows.
  /// The process ends if a thread cannot start, so ask require_room_for_threads() first.
  Crew(unsigned size, Stopwatch& stopwatch);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  [[nodiscard]] unsigned size() const { return size_; }

  /// Runs job(member) on every member at once and waits for all. Rethrows what any of them threw.
  void run(const std::function<void(unsigned)>& job);
  /// The same for each number below `count`. Member m takes number m.
  void for_each(unsigned count, const std::function<void(unsigned)>& job);

  /// The sum over its members since the last call. They wait whenever the caller is not at something else.
  TimeSpent take_time_spent();

 private:
  class Actors;
  unsigned size_;
  Stopwatch& stopwatch_;
  std::unique_ptr<Actors> actors_;
};

}  // namespace oscillon
