#pragma once

#include "experiment/observers/checkpoint_requests.hpp"
#include "experiment/observers/limits.hpp"
#include "experiment/observers/progress_reporter.hpp"

namespace oscillon {

/// A driver with the observers that every run has, and some more.
class Supervision {
 public:
  struct Terms {
    Cycle until;
    std::optional<double> time_limit;
    /// Empty if checkpoints are written.
    std::string why_no_checkpoint;
  };

  Supervision(Run& run, const std::vector<Observer*>& more, const Terms& terms, Supervisor& supervisor)
      : limits_(run, terms.until, terms.time_limit, supervisor),
        progress_(run, supervisor),
        requests_(supervisor, terms.why_no_checkpoint),
        driver_(run, with_own(more)) {}

  /// As the driver's.
  void drive(Cycle pause = kNever) {
    const auto began = Clock::now();
    driver_.drive(pause);
    seconds_ += seconds_since(began);
  }
  void stop() { driver_.stop(); }
  void note_change() { driver_.note_change(); }

  /// In drive().
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  std::vector<Observer*> with_own(std::vector<Observer*> observers) {
    observers.insert(observers.begin(), {&limits_, &progress_, &requests_});
    return observers;
  }

  Limits limits_;
  ProgressReporter progress_;
  CheckpointRequests requests_;
  Driver driver_;
  double seconds_ = 0;
};

}  // namespace oscillon
