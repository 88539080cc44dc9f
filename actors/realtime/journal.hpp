#pragma once

#include <atomic>
#include <mutex>
#include <span>
#include <vector>

#include "actors/realtime/histogram.hpp"
#include "model/record.hpp"

namespace oscillon::realtime {

/// Removes and returns the records before a time. They must be in order of time.
std::vector<Record> take_before(std::vector<Record>& records, Time time);

/// What a rank's actors note down for the main thread.
class Journal {
 public:
  struct Pages {
    std::vector<Record> changes;
    std::vector<Record> emissions;
    /// No later pages hold a record from before this.
    Time until;
  };

  /// What a late host does after the `end` of the run is put down to its last picosecond.
  Journal(const WallClock& clock, Time end, bool keeps_emissions)
      : clock_(clock), end_(end), keeps_emissions_(keeps_emissions) {}

  /// Notes what a node did on one input, at the present time. `value` is null if it did not change.
  void note(Step step, NodeId node, const Value* value, std::span<const Port> ports);

  /// The records so far, in order of time. The `last` call takes all that are left.
  Pages take(bool last);

  // Events count at targets, but for `emitted`.
  std::atomic<std::uint64_t> emitted = 0;
  std::atomic<std::uint64_t> sent = 0;
  std::atomic<std::uint64_t> delivered = 0;
  std::atomic<std::uint64_t> lost = 0;
  std::atomic<std::uint64_t> ticks = 0;
  std::atomic<std::uint64_t> missed_ticks = 0;
  Histogram lateness;
  Histogram latency;

 private:
  /// Read under the lock, so that records stand in order whichever thread makes them.
  [[nodiscard]] Time now() const { return std::max<Time>(0, std::min(clock_.now(), end_ - 1)); }

  const WallClock& clock_;
  Time end_;
  bool keeps_emissions_;
  std::mutex mutex_;
  std::vector<Record> changes_;
  std::vector<Record> emissions_;
};

}  // namespace oscillon::realtime
