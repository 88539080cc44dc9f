#pragma once

#include "experiment/run/driver.hpp"

namespace oscillon {

/// Tells the supervisor how far a run has come, if it listens.
class ProgressReporter final : public Observer {
 public:
  ProgressReporter(Run& run, const Supervisor& supervisor) : run_(run), supervisor_(supervisor) {}

  void wish(Wishes& own) override {
    own.progress = own.progress || (supervisor_.on_progress && Clock::now() >= due_);
  }

  void act(const Wishes& agreed) override {
    if (!agreed.progress) return;
    const RunProgress progress = run_.progress();
    if (supervisor_.on_progress) supervisor_.on_progress(progress);
    due_ = Clock::now() + kTimeBetween;
  }

 private:
  static constexpr std::chrono::milliseconds kTimeBetween{250};

  Run& run_;
  const Supervisor& supervisor_;
  Clock::time_point due_;
};

}  // namespace oscillon
