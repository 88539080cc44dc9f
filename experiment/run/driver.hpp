#pragma once

#include <vector>

#include "experiment/run/run.hpp"

namespace oscillon {

/// Watches a run from outside, and changes no result. Every rank has the same observers in the same order,
/// but for those that never communicate.
class Observer {
 public:
  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  /// Once, before the first step.
  virtual void order(StepOrders& /*orders*/) {}
  /// Before each step, and after the last.
  virtual void wish(Wishes& /*own*/) {}
  /// After all have wished. Only here may it communicate.
  virtual void act(const Wishes& /*agreed*/) {}
  /// After each step. A UserError ends the run on all ranks.
  virtual void observe(const StepReport& /*report*/) {}
};

/// Steps a run until it is settled or an observer stops it. An exact one can be driven again afterwards.
class Driver {
 public:
  Driver(Run& run, std::vector<Observer*> observers);

  /// If it reaches `pause` before it stops, the observers learn nothing of that.
  void drive(Cycle pause = kNever);
  /// Makes a pause into a stop.
  void stop();
  /// The run has changed without a step, so the next stop is a new one.
  void note_change() { has_stopped_ = false; }

 private:
  void confer(Wishes wishes, const std::string& failure);

  Run& run_;
  std::vector<Observer*> observers_;
  StepOrders orders_;
  bool is_under_way_ = false;
  bool has_stopped_ = false;
};

}  // namespace oscillon
