#include "python/caller.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cstdio>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/transport/mpi_transport.hpp"
#include "experiment/host/joining.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"
#include "python/world.hpp"

namespace oscillon::python {
namespace py = pybind11;
namespace {

/// Each look may wait 5 ms for another thread to give up the lock.
constexpr std::chrono::milliseconds kTimeBetweenLooks{100};

std::atomic<bool> is_interpreter_ending = false;
/// The interpreter's lock guards it.
int calls_under_way = 0;

bool is_main_thread() {
  const py::object ident = py::module_::import("threading").attr("main_thread")().attr("ident");
  return ident.cast<unsigned long>() == PyThread_get_thread_ident();
}

}  // namespace

Caller::Caller(bool alone, py::object warn, py::object show)
    : warn_(std::move(warn)), show_(std::move(show)), interruption_(py::none()) {
  transport_ = ranks_of_script(alone, [] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  });
  if (const std::string apart = warning_of_tasks_apart(); !alone && !apart.empty() && !warn_.is_none())
    warn_(apart);
  listen();
}

void Caller::listen() {
  const bool shows = transport_->is_root() && !show_.is_none();
  supervisor_.on_step = [this] { look_for_signals(); };
  supervisor_.on_stage = [this, shows](std::string_view stage, double fraction) {
    if (std::this_thread::get_id() != calling_thread_ || Clock::now() < next_look_) return;
    look_for_signals();
    if (shows)
      in_python([&] {
        show_(py::none(),
              fraction < 0 ? std::string(stage) : fmt::format("{} {:.0f}%", stage, 100 * fraction));
      });
    abandon_if_interrupted();
  };
  if (shows) {
    supervisor_.on_progress = [this](const RunProgress& progress) {
      in_python([&] { show_(progress.cycles, progress.standing); });
    };
  }
  if (transport_->is_root() && !warn_.is_none())
    supervisor_.on_warning = [this](const std::string& text) { in_python([&] { warn_(printable(text)); }); };
}

void Caller::look_for_signals() {
  const auto now = Clock::now();
  if (now < next_look_) return;
  next_look_ = now + kTimeBetweenLooks;
  if (!gets_signals_) {
    if (is_interpreter_ending) supervisor_.stop_wanted = true;
    return;
  }
  in_python([] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  });
}

void Caller::in_python(const std::function<void()>& action) {
  const py::gil_scoped_acquire lock;
  try {
    action();
  } catch (const py::error_already_set& error) {
    if (interruption_.is_none()) interruption_ = error.value();
    supervisor_.stop_wanted = true;
  }
}

void Caller::abandon_if_interrupted() const {
  if (supervisor_.stop_wanted) throw UserError("interrupted");
}

void Caller::set_busy(bool is_busy) {
  is_busy_ = is_busy;
  calls_under_way += is_busy ? 1 : -1;
}

void Caller::end_other_threads() {
  is_interpreter_ending = true;
  while (calls_under_way > 0) {
    const py::gil_scoped_release unlocked;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

void Caller::require_idle() const {
  if (::getpid() != process_) throw UserError("this simulation belongs to the process that made it");
  if (is_busy_) throw UserError("this simulation is busy with another call");
  if (is_broken_) throw UserError("this simulation broke off within a cycle, and cannot go on");
}

py::object Caller::call(const std::string& words, const std::function<void()>& work) {
  const bool gets_signals = is_main_thread();
  require_idle();
  if (is_interpreter_ending && !gets_signals) return py::handle(PyExc_SystemExit)();
  set_busy(true);
  gets_signals_ = gets_signals;
  calling_thread_ = std::this_thread::get_id();
  supervisor_.started = Clock::now();
  supervisor_.stop_wanted = false;
  next_look_ = supervisor_.started + kTimeBetweenLooks;
  std::exception_ptr refusal;
  bool is_interrupted = false;
  try {
    const py::gil_scoped_release unlocked;
    require_same_call(*transport_, words);
    try {
      work();
    } catch (const UserError&) {
      refusal = std::current_exception();
    }
    is_interrupted = on_any_rank(*transport_, supervisor_.stop_wanted);
  } catch (const UserError&) {
    refusal = std::current_exception();
  } catch (const std::exception& fault) {
    set_busy(false);
    is_broken_ = true;
    if (transport_->size() == 1) throw;
    // The other ranks cannot be told in order.
    fmt::print(stderr, "oscillon: error: {}\n", printable(fault.what()));
    abort_mpi();
  }
  set_busy(false);
  py::object interruption = std::exchange(interruption_, py::none());
  if (is_interpreter_ending && !gets_signals) return py::handle(PyExc_SystemExit)();
  if (is_interrupted && interruption.is_none())
    interruption = py::handle(PyExc_KeyboardInterrupt)("another rank was interrupted");
  if (refusal && interruption.is_none()) std::rethrow_exception(refusal);
  return interruption;
}

}  // namespace oscillon::python
