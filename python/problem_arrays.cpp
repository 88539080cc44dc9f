#include "python/problem_arrays.hpp"

#include <pybind11/numpy.h>

#include <array>
#include <limits>

#include "problems/coloring/coloring_kind.hpp"
#include "problems/quadratic/quadratic_kind.hpp"
#include "problems/sat/cnf.hpp"
#include "problems/sat/sat_kind.hpp"
#include "problems/table/table_kind.hpp"
#include "problems/table/table_network.hpp"
#include "problems/tsp/tsp.hpp"

namespace oscillon::python {
namespace py = pybind11;
namespace {

using namespace py::literals;

/// With a column for each of these, or with one dimension for one.
template <class T>
py::array_t<T> table_of(const auto& items, auto... columns) {
  std::vector<py::ssize_t> shape{std::ssize(items)};
  if (sizeof...(columns) > 1) shape.push_back(sizeof...(columns));
  py::array_t<T> table(shape);
  T* cell = table.mutable_data();
  for (const auto& item : items) ((*cell++ = static_cast<T>(std::invoke(columns, item))), ...);
  return table;
}

py::dict members_of(const Cnf& cnf) {
  return py::dict("variables"_a = cnf.variables,
                  "clause_starts"_a = table_of<std::int64_t>(cnf.clauses.starts, std::identity()),
                  "literals"_a = table_of<Literal>(cnf.clauses.items, std::identity()));
}

py::dict members_of(const Graph& graph) {
  return py::dict("vertices"_a = graph.vertices,
                  "edges"_a = table_of<std::uint32_t>(graph.edges, &Edge::low, &Edge::high));
}

py::dict members_of(const Quadratic& quadratic) {
  return py::dict(
      "variables"_a = quadratic.variables,
      "pairs"_a = table_of<std::uint32_t>(quadratic.pairs, &WeightedPair::low, &WeightedPair::high),
      "weights"_a = table_of<double>(quadratic.pairs, &WeightedPair::weight),
      "is_maximized"_a = quadratic.is_maximized);
}

py::dict members_of(const Tsp& tsp) {
  py::array_t<Distance> distances({tsp.cities, tsp.cities});
  Distance* cell = distances.mutable_data();
  for (City row = 0; row < tsp.cities; ++row) {
    for (City column = 0; column < tsp.cities; ++column) *cell++ = tsp.distance(row, column);
  }
  py::object places = py::none();
  if (!tsp.places.empty()) places = table_of<double>(tsp.places, &Tsp::Place::x, &Tsp::Place::y);
  return py::dict("cities"_a = tsp.cities, "distances"_a = distances, "places"_a = places);
}

py::dict members_of(const TableNetwork& network) {
  py::list names;
  py::list type_names;
  py::list tables;
  for (const TableNode& node : network.nodes) names.append(node.name);
  for (const NodeType& type : network.types) {
    const auto rows = [&](const auto& entries) {
      return table_of<std::uint32_t>(entries, std::identity()).attr("reshape")(-1, type.states);
    };
    type_names.append(type.name);
    tables.append(py::dict("next"_a = rows(type.next), "emit"_a = rows(type.emit)));
  }
  const auto or_drawn = [&](std::optional<double> TableNode::*member) {
    return table_of<double>(network.nodes, [=](const TableNode& node) {
      return (node.*member).value_or(std::numeric_limits<double>::quiet_NaN());
    });
  };
  return py::dict(
      "names"_a = py::tuple(names), "type_names"_a = py::tuple(type_names), "tables"_a = py::tuple(tables),
      "types"_a = table_of<std::uint32_t>(network.nodes, &TableNode::type),
      "states"_a = table_of<std::uint32_t>(network.nodes, &TableNode::state),
      "frequencies"_a = or_drawn(&TableNode::frequency), "phases"_a = or_drawn(&TableNode::phase),
      "connections"_a = table_of<std::uint32_t>(network.connections, &Connection::source, &Connection::output,
                                                &Connection::target, &Connection::input));
}

py::dict members_by_kind(const Problem& problem) {
  if (problem.is(sat_kind())) return members_of(problem.as<Cnf>());
  if (problem.is(coloring_kind())) return members_of(problem.as<Graph>());
  if (problem.is(table_kind())) return members_of(problem.as<TableNetwork>());
  if (dynamic_cast<const QuadraticKind*>(&problem.kind()) != nullptr)
    return members_of(problem.as<Quadratic>());
  return members_of(problem.as<Tsp>());
}

}  // namespace

py::dict arrays_of(const Problem& problem) {
  py::dict members = members_by_kind(problem);
  members["kind"] = problem.kind().facts().name;
  return members;
}

}  // namespace oscillon::python
