// The engine as the Python package's private module. python/_oscillon/engine.pyi describes it.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "actors/transport/collectives.hpp"
#include "api/plugin_entry.hpp"
#include "experiment/experiment.hpp"
#include "experiment/steered_run.hpp"
#include "experiment/systems/users/plugins.hpp"
#include "io/problems/read_problem.hpp"
#include "io/problems/table/read_network.hpp"
#include "io/text/byte_sink.hpp"
#include "io/text/held_texts.hpp"
#include "io/text/words.hpp"
#include "python/caller.hpp"
#include "python/order.hpp"
#include "python/problem_arrays.hpp"
#include "python/world.hpp"

namespace oscillon::python {
namespace py = pybind11;
namespace {

void raise_unless_none(const py::object& exception) {
  if (exception.is_none()) return;
  PyErr_SetObject(reinterpret_cast<PyObject*>(Py_TYPE(exception.ptr())), exception.ptr());
  throw py::error_already_set();
}

/// The JSON on every rank, and the exception that is to follow it, or None. The JSON is empty if there is no
/// result.
py::tuple result_of(Caller& caller, const std::string& words, const std::string& output,
                    const std::function<Result()>& run) {
  Transport& transport = caller.transport();
  std::string json;
  std::string late_error;
  py::object exception = caller.call(words, [&] {
    if (!output.empty()) on_root(transport, [&] { require_writable_name(output); });
    const Result result = run();
    json = transport.broadcast(transport.is_root() ? format_json(result) : "");
    late_error = transport.broadcast(result.late_error);
    if (output.empty()) return;
    const auto write = [&] { write_bytes(output, [&](const ByteSink& sink) { sink(json + '\n'); }); };
    late_error += error_of([&] { on_root(transport, write); });
  });
  if (exception.is_none() && !late_error.empty())
    exception = py::module_::import("oscillon").attr("UserError")(printable(late_error));
  return py::make_tuple(py::bytes(json), exception);
}

py::tuple solve_order(Caller& caller, const std::string& words, const Order& order,
                      const std::string& output) {
  const HeldTexts held(order.texts);
  return result_of(caller, words, output,
                   [&] { return solve_or_run(order.request, caller.transport(), caller.supervisor()); });
}

py::dict read_order(Caller& caller, const Order& order) {
  const Request& request = order.request;
  const Supervisor& supervisor = caller.supervisor();
  const ReadOptions options{.problem = request.model.problem,
                            .progress = supervisor.on_stage,
                            .format = request.model.format,
                            .posed = request.model.posed,
                            .header = request.model.header,
                            .warn = supervisor.on_warning,
                            .keeps_weights = true};
  Problem problem;
  Numbering numbering;
  raise_unless_none(caller.call("", [&] {
    problem = is_network_file(request.input, InputKind::kEither)
                  ? Problem(read_network(request.input))
                  : read_problem(request.input, options, numbering);
  }));
  py::dict arrays = arrays_of(problem);
  arrays["first_number"] = numbering.first;
  if (numbering.labels) arrays["labels"] = py::tuple(py::cast(*numbering.labels));
  return arrays;
}

/// A SteeredRun, with the caller that it needs.
class Session {
 public:
  Session(std::shared_ptr<Caller> caller, const std::string& words, const Order& order, bool resumes)
      : caller_(std::move(caller)) {
    const HeldTexts held(order.texts);
    const auto from = resumes ? SteeredRun::From::kCheckpoint : SteeredRun::From::kInput;
    call(words, [&] { run_.emplace(order.request, from, caller_->transport(), caller_->supervisor()); });
  }

  SteeredRun& run() {
    caller_->require_idle();
    return open_run();
  }

  void advance(std::optional<Cycle> cycles) {
    call("run " + std::to_string(cycles.value_or(-1)), [&] { open_run().advance(cycles); });
  }
  void inject(const std::vector<std::int64_t>& nodes, std::int64_t port) {
    call("inject " + std::to_string(port) + ' ' + to_bytes(nodes), [&] { open_run().inject(nodes, port); });
  }
  void checkpoint(const std::string& folder) {
    call("checkpoint " + folder, [&] { open_run().checkpoint(folder); });
  }
  std::vector<std::string> names(bool of_labels) {
    std::vector<std::string> all;
    call(of_labels ? "labels" : "names", [&] { all = of_labels ? open_run().labels() : open_run().names(); });
    return all;
  }
  py::tuple result() {
    return result_of(*caller_, "result", "", [&] { return open_run().result(); });
  }
  [[nodiscard]] bool must_finish() const { return run_ && run_->writes_files() && !caller_->is_broken(); }
  void finish() {
    call("close", [&] { open_run().finish(); });
  }
  void close() {
    if (!caller_->is_broken()) caller_->require_idle();
    run_.reset();
  }

 private:
  void call(const std::string& words, const std::function<void()>& work) {
    raise_unless_none(caller_->call(words, work));
  }

  SteeredRun& open_run() {
    if (!run_) throw UserError("this simulation is closed");
    return *run_;
  }

  std::shared_ptr<Caller> caller_;
  std::optional<SteeredRun> run_;
};

py::dict describe_solvers() {
  py::dict all;
  for (const Solver* solver : all_solvers()) {
    py::dict defaults;
    for (const Parameter& each : solver->facts().parameters) {
      py::object value = py::float_(each.default_value);
      if (each.is_whole) value = py::int_(value);
      if (!each.choices.empty()) value = py::str(each.choices.front());
      defaults[each.name.c_str()] = value;
    }
    all[solver->name().c_str()] =
        py::dict(py::arg("takes") = solver->describe_inputs(),
                 py::arg("summary") = printable(solver->facts().summary), py::arg("param") = defaults);
  }
  return all;
}

void translate(std::exception_ptr fault) {
  try {
    std::rethrow_exception(std::move(fault));
  } catch (const UserError& error) {
    PyErr_SetString(py::module_::import("oscillon").attr("UserError").ptr(), printable(error.what()).c_str());
  }
}

void bind(py::module_& module) {
  py::register_local_exception_translator(translate);
  module.attr("VERSION") = OSCILLON_VERSION;
  module.attr("KERNEL_STAMP") = kKernelStamp;
  bind_order(module);
  py::class_<Caller, std::shared_ptr<Caller>>(module, "Caller")
      .def(py::init<bool, py::object, py::object>())
      .def_property_readonly("ranks", [](const Caller& caller) { return caller.transport().size(); })
      .def("solve", solve_order)
      .def("read", read_order);
  py::class_<Session>(module, "Session")
      .def(py::init<std::shared_ptr<Caller>, const std::string&, const Order&, bool>())
      .def("advance", &Session::advance)
      .def("inject", &Session::inject)
      .def("checkpoint", &Session::checkpoint)
      .def("result", &Session::result)
      .def("must_finish", &Session::must_finish)
      .def("finish", &Session::finish)
      .def("close", &Session::close)
      .def("cycle", [](Session& session) { return session.run().cycle(); })
      .def("cost", [](Session& session) { return session.run().cost(); })
      .def("is_settled", [](Session& session) { return session.run().is_settled(); })
      .def("names", &Session::names)
      .def("values", [](Session& session) {
        const std::vector<Value> values = session.run().values();
        // By its shape: from a count, pybind11 before 2.12 gets the stride wrong under NumPy 2.
        return py::array_t<Value>(std::vector<py::ssize_t>{std::ssize(values)}, values.data());
      });
  module.def("load_plugin", [](const std::string& path) { load_plugin(path, Namesake::kReplace); });
  module.def("systems", describe_solvers);
  module.def("end_other_threads", Caller::end_other_threads);
  module.def("leave_ranks", leave_ranks);
}

}  // namespace
}  // namespace oscillon::python

PYBIND11_MODULE(engine, module) {
  oscillon::python::bind(module);
}
