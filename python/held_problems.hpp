#pragma once

#include <span>

#include "experiment/request.hpp"
#include "problems/labels.hpp"

// Problems from Python's arrays. Each function checks and copies them, as a reader would a file.

namespace oscillon::python {

using Integers = std::span<const std::int64_t>;
using Reals = std::span<const double>;

/// What the user and the messages call a problem and its variables.
struct Naming {
  std::string name;
  std::uint32_t first_number = 0;
  Labels labels = nullptr;
};

HeldProblem held_formula(const Naming& naming, std::int64_t variables, Integers clause_starts,
                         Integers literals);

/// `ends` has two for each edge or pair.
HeldProblem held_graph(const Naming& naming, std::int64_t vertices, Integers ends,
                       std::optional<Reals> weights);
HeldProblem held_qubo(const Naming& naming, std::int64_t variables, Integers ends, Reals weights);

/// The whole matrix, and an x and a y for each city or for none.
HeldProblem held_cities(const Naming& naming, std::int64_t cities, Integers distances, Reals places);

struct TableArrays {
  /// As under [types] in a network file.
  std::string types_toml;
  std::vector<std::string> type_names;
  // By node. NaN is drawn.
  std::vector<std::string> names;
  Integers types;
  Integers states;
  Reals frequencies;
  Reals phases;
  /// Four for each.
  Integers connections;
};

HeldProblem held_table_network(const Naming& naming, TableArrays arrays);

}  // namespace oscillon::python
