#pragma once

#include <pybind11/pybind11.h>
#include <unistd.h>

#include <thread>

#include "actors/transport/transport.hpp"
#include "experiment/supervisor.hpp"

namespace oscillon::python {

/// The interpreter as a run sees it: its ranks, its signals, and its ear for warnings and progress.
class Caller {
 public:
  /// `warn(text)` and `show(cycle, text)` may be None. Before the run, the cycle is None.
  Caller(bool alone, pybind11::object warn, pybind11::object show);
  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;

  [[nodiscard]] Transport& transport() const { return *transport_; }
  Supervisor& supervisor() { return supervisor_; }

  /// Does the work on all ranks, without the interpreter's lock. Returns None, or else the exception, such as
  /// Ctrl-C's, that made it stop early but in order.
  pybind11::object call(const std::string& words, const std::function<void()>& work);
  /// Refuses while a call is under way, or after one that has broken off.
  void require_idle() const;
  [[nodiscard]] bool is_broken() const { return is_broken_; }

  /// Stops their calls in order. A thread that came back from one once the interpreter had ended would abort
  /// it.
  static void end_other_threads();

 private:
  void set_busy(bool is_busy);
  void listen();
  void look_for_signals();
  void in_python(const std::function<void()>& action);
  void abandon_if_interrupted() const;

  pybind11::object warn_;
  pybind11::object show_;
  pybind11::object interruption_;
  Supervisor supervisor_;
  std::shared_ptr<Transport> transport_;
  pid_t process_ = ::getpid();
  std::thread::id calling_thread_;
  bool gets_signals_ = false;
  Clock::time_point next_look_;
  // The interpreter's lock guards these two.
  bool is_busy_ = false;
  bool is_broken_ = false;
};

}  // namespace oscillon::python
