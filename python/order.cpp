#include "python/order.hpp"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "experiment/options/option_table.hpp"
#include "model/reporting/error.hpp"
#include "python/held_problems.hpp"

namespace oscillon::python {
namespace py = pybind11;
namespace {

template <class T>
using Array = const py::array_t<T, py::array::c_style>&;
using Names = std::vector<std::string>;

template <class T>
std::span<const T> span_of(Array<T> array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

void take_option(Order& order, const std::string& name, const std::string& text) {
  const Option& option = option_named(name);
  if (text.empty() && !option.type.form.empty()) throw UserError("--" + name, "needs a value");
  try {
    if (text.find('\0') != std::string::npos) throw UserError("it holds a zero byte");
    option.take(order.request, text);
  } catch (const UserError& error) {
    throw UserError("--" + name + ' ' + text.substr(0, text.find('\0')), error.what());
  }
}

Naming naming_of(std::string name, std::uint32_t first_number, std::optional<Names> labels) {
  return {std::move(name), first_number,
          labels ? std::make_shared<const Names>(std::move(*labels)) : nullptr};
}

void hold(Order& order, const Naming& naming, HeldProblem problem) {
  order.request.held_problems[naming.name] = std::move(problem);
}

}  // namespace

void bind_order(py::module_& module) {
  module.def("options", [] {
    std::vector<std::tuple<std::string, std::string, bool>> rows;
    for (const Option& option : all_options()) {
      if (!option.is_internal) rows.emplace_back(option.name, option.type.form, option.type.repeats);
    }
    return rows;
  });

  py::class_<Naming>(module, "Naming").def(py::init(&naming_of));

  py::class_<Order>(module, "Order")
      .def(py::init<>())
      .def("take", take_option)
      .def("name_input", [](Order& order, std::string name) { order.request.input = std::move(name); })
      .def("hold_text", [](Order& order, const std::string& name,
                           std::string text) { order.texts[name] = std::move(text); })
      .def("hold_formula",
           [](Order& order, const Naming& naming, std::int64_t variables, Array<std::int64_t> starts,
              Array<std::int64_t> literals) {
             hold(order, naming, held_formula(naming, variables, span_of(starts), span_of(literals)));
           })
      .def("hold_graph",
           [](Order& order, const Naming& naming, std::int64_t vertices, Array<std::int64_t> ends,
              const std::optional<py::array_t<double, py::array::c_style>>& weights) {
             hold(order, naming,
                  held_graph(naming, vertices, span_of(ends),
                             weights ? std::optional(span_of(*weights)) : std::nullopt));
           })
      .def("hold_qubo",
           [](Order& order, const Naming& naming, std::int64_t variables, Array<std::int64_t> ends,
              Array<double> weights) {
             hold(order, naming, held_qubo(naming, variables, span_of(ends), span_of(weights)));
           })
      .def("hold_cities",
           [](Order& order, const Naming& naming, std::int64_t cities, Array<std::int64_t> distances,
              Array<double> places) {
             hold(order, naming, held_cities(naming, cities, span_of(distances), span_of(places)));
           })
      .def("hold_table_network",
           [](Order& order, const Naming& naming, std::string types_toml, Names type_names, Names names,
              Array<std::int64_t> types, Array<std::int64_t> states, Array<double> frequencies,
              Array<double> phases, Array<std::int64_t> connections) {
             hold(order, naming,
                  held_table_network(naming, {std::move(types_toml), std::move(type_names), std::move(names),
                                              span_of(types), span_of(states), span_of(frequencies),
                                              span_of(phases), span_of(connections)}));
           });
}

}  // namespace oscillon::python
