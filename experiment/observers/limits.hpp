#pragma once

#include <optional>

#include "experiment/run/driver.hpp"

namespace oscillon {

/// Stops a run at a cycle, after some wall time, or when the supervisor says so.
class Limits final : public Observer {
 public:
  /// The seconds count from the supervisor's start, but leave room for one step.
  Limits(const Run& run, Cycle until, std::optional<double> seconds, const Supervisor& supervisor)
      : run_(run), until_(until), seconds_(seconds), supervisor_(supervisor) {}

  void order(StepOrders& orders) override { orders.until = std::min(orders.until, until_); }
  void observe(const StepReport& /*report*/) override { has_run_ = true; }

  void wish(Wishes& own) override {
    if (supervisor_.on_step) supervisor_.on_step();
    own.stop = own.stop || run_.cycle() >= until_ || supervisor_.stop_wanted ||
               (has_run_ && seconds_ && seconds_since(supervisor_.started) >= *seconds_);
  }

 private:
  const Run& run_;
  Cycle until_;
  std::optional<double> seconds_;
  const Supervisor& supervisor_;
  bool has_run_ = false;
};

}  // namespace oscillon
