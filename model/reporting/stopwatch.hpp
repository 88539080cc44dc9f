#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <utility>

namespace oscillon {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

enum class Activity { kCompute, kExchange, kJudge, kWait, kOther };

struct TimeSpent {
  std::array<Clock::duration, 5> by_activity{};

  Clock::duration& operator[](Activity activity) { return by_activity[static_cast<std::size_t>(activity)]; }
  TimeSpent& operator+=(const TimeSpent& more) {
    for (std::size_t index = 0; index < by_activity.size(); ++index)
      by_activity[index] += more.by_activity[index];
    return *this;
  }
};

/// Says where one thread's time goes.
class Stopwatch {
 public:
  [[nodiscard]] Activity activity() const { return activity_; }

  /// Returns the activity that ends.
  Activity switch_to(Activity next) {
    const Clock::time_point now = Clock::now();
    spent_[activity_] += now - std::exchange(since_, now);
    return std::exchange(activity_, next);
  }

  /// Since the last call.
  TimeSpent take() {
    switch_to(activity_);
    return std::exchange(spent_, {});
  }

 private:
  Activity activity_ = Activity::kOther;
  Clock::time_point since_ = Clock::now();
  TimeSpent spent_;
};

/// Switches a stopwatch for as long as it lives.
class Spell {
 public:
  Spell(Stopwatch& stopwatch, Activity activity)
      : stopwatch_(stopwatch), before_(stopwatch.switch_to(activity)) {}
  Spell(const Spell&) = delete;
  Spell& operator=(const Spell&) = delete;
  ~Spell() { stopwatch_.switch_to(before_); }

 private:
  Stopwatch& stopwatch_;
  Activity before_;
};

}  // namespace oscillon
