#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <variant>
#include <vector>

#include "actors/realtime/mail.hpp"
#include "actors/realtime/wall_clock.hpp"

namespace caf {
class resumable;
}

namespace oscillon::realtime {

/// What a rank's threads are to do: actors that have mail, and timers.
///
/// Actors come first, then events that are due, then ticks. So a host that falls behind finishes the work
/// that it has before it makes more. Events reach their mailboxes in order of time, and then of posting.
class Agenda {
 public:
  struct Alarm {
    Time due;
    Address to;
    Mail mail;
  };
  struct Ringing {
    Alarm alarm;
    /// Whose alarm of the same kind comes after it.
    Address next;
  };
  using Task = std::variant<caf::resumable*, Ringing>;

  Agenda(const WallClock& clock, unsigned threads) : clock_(clock), threads_(threads) {}

  void add(caf::resumable* actor);
  void add(const Alarm& alarm);
  /// From now on, only alarms before this time go off. At first none does.
  void ring_until(Time end);

  /// Waits for a task. A thread that gets an alarm must come back as soon as it has passed it on.
  Task next();

  /// Whether every thread waits, and nothing is left that would wake one.
  [[nodiscard]] bool is_spent() const;
  /// The time that the threads have not slept through since the alarms began, summed.
  [[nodiscard]] WallClock::Milliseconds time_at_work() const;
  /// The targets of the events that wait for their time.
  [[nodiscard]] std::uint64_t targets_waiting() const;
  std::deque<caf::resumable*> take_actors();

 private:
  struct Timer {
    Time due;
    /// Breaks ties.
    std::uint64_t number;
    Address to;
    /// For an event, its place in `mail_`.
    std::uint32_t slot;
  };

  [[nodiscard]] Time first_due() const;
  static Ringing ring(std::vector<Timer>& heap, const Mail& mail);
  void sleep(std::unique_lock<std::mutex>& lock, Time now);
  /// Adds up the time at work. Call it before the number of sleepers changes.
  void keep_time();

  const WallClock& clock_;
  unsigned threads_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<caf::resumable*> actors_;
  // Heaps, with the earliest first.
  std::vector<Timer> events_;
  std::vector<Timer> ticks_;
  std::vector<Mail> mail_;
  std::vector<std::uint32_t> free_slots_;
  std::uint64_t timers_set_ = 0;
  /// The thread that is passing on an event, if any. Another could overtake it with the next.
  std::thread::id carrier_;
  Time end_ = 0;
  unsigned events_since_tick_ = 0;
  unsigned sleepers_ = 0;
  WallClock::Milliseconds at_work_{};
  WallClock::Host::time_point kept_until_;
};

}  // namespace oscillon::realtime
