#include "python/held_problems.hpp"

#include <cmath>
#include <limits>

#include "io/problems/graph/graph_formats.hpp"
#include "io/problems/sat/read_cnf.hpp"
#include "problems/coloring/edges.hpp"
#include "problems/quadratic/quadratic_kind.hpp"
#include "problems/tsp/tsp.hpp"
#include "python/array_checks.hpp"

namespace oscillon::python {
namespace {

/// Says how its variables are numbered, and refuses an addition that brings new ones.
HeldProblem numbered(const Naming& naming, std::uint32_t variables, HeldProblem make) {
  const ArrayChecks checks(naming.name);
  if (naming.labels) checks.require_length("labels", naming.labels->size(), variables);
  return [=, make = std::move(make)](const ReadOptions& options, Numbering& numbering) {
    Problem problem = make(options, numbering);
    if (const auto joins = binding_on(problem.kind(), options.joins); joins && variables > joins->count) {
      checks.refuse(fmt::format("it has {} variables, but the problem has {}, and --add brings no new ones",
                                variables, joins->count));
    }
    numbering = {naming.first_number, variables, nullptr, naming.labels};
    return problem;
  };
}

/// As they are listed. Without weights, each has 1.
std::vector<WeightedPair> pairs_of(const ArrayChecks& checks, const char* row_name, const char* end_name,
                                   std::uint32_t variables, Integers ends, std::optional<Reals> weights) {
  std::vector<WeightedPair> pairs(checks.count("pairs", std::ssize(ends) / 2, 0, kMaxEdges));
  if (weights) checks.require_length("weights", weights->size(), pairs.size());
  for (std::size_t row = 0; row < pairs.size(); ++row) {
    const auto end = [&](std::size_t side) {
      return checks.entry(row_name, row, end_name, ends[2 * row + side], 0, std::int64_t{variables} - 1);
    };
    const double weight = weights ? (*weights)[row] : 1;
    if (std::isnan(weight) || std::abs(weight) > kLargestWeight)
      checks.refuse(row_name, row,
                    fmt::format("the weight {} is no number within {} of 0", weight, kLargestWeight));
    pairs[row] = {end(0), end(1), weight};
  }
  return pairs;
}

}  // namespace

HeldProblem held_formula(const Naming& naming, std::int64_t variables, Integers clause_starts,
                         Integers literals) {
  const ArrayChecks checks(naming.name);
  Cnf cnf{checks.count("variables", variables, 0, kMaxNodes), {}};
  checks.count("literals", std::ssize(literals), 0, std::numeric_limits<std::uint32_t>::max());
  if (clause_starts.empty() || clause_starts.front() != 0 || clause_starts.back() != std::ssize(literals) ||
      !std::ranges::is_sorted(clause_starts))
    checks.refuse("its clauses' starts must rise from 0 to the number of literals");
  const std::uint32_t clauses = checks.count("clauses", std::ssize(clause_starts) - 1, 0, kMaxNodes);
  cnf.clauses.items.reserve(literals.size());
  for (std::uint32_t clause = 0; clause < clauses; ++clause) {
    const std::int64_t first = clause_starts[clause];
    const std::uint32_t length =
        checks.entry("clause", clause, "the length", clause_starts[clause + 1] - first, 0, kMaxClauseLength);
    for (const std::int64_t literal : literals.subspan(first, length)) {
      if (literal == 0)
        checks.refuse("clause", clause, "0 is no literal; variables count from 1, and no 0 closes a clause");
      checks.entry("clause", clause, "literal", literal, -variables, variables);
      cnf.clauses.items.push_back(static_cast<Literal>(literal));
    }
    cnf.clauses.end_row();
  }
  const std::uint32_t count = cnf.variables;
  return numbered(
      naming, count,
      [checks, problem = Problem(std::move(cnf))](const ReadOptions& options, Numbering& /*numbering*/) {
        const Jagged<Literal>& all = problem.as<Cnf>().clauses;
        for (std::uint32_t clause = 0; options.widest_constraint && clause < all.size(); ++clause) {
          if (const std::string cause = objection_to_length(all[clause], *options.widest_constraint);
              !cause.empty())
            checks.refuse("clause", clause, cause);
        }
        return problem;
      });
}

HeldProblem held_graph(const Naming& naming, std::int64_t vertices, Integers ends,
                       std::optional<Reals> weights) {
  const ArrayChecks checks(naming.name);
  const std::uint32_t count = checks.count("vertices", vertices, 0, kMaxNodes);
  const auto pairs = std::make_shared<const std::vector<WeightedPair>>(
      pairs_of(checks, "edge", "vertex", count, ends, weights));
  const auto list = [=, has_weights = weights.has_value()](const GraphReading& reading) {
    const auto loop = std::ranges::find_if(*pairs, [](WeightedPair pair) { return pair.low == pair.high; });
    if (loop != pairs->end() && !reading.drop_self_loops)
      checks.refuse("edge", loop - pairs->begin(), reading.self_loop_cause(loop->low));
    ListedGraph listed{{count, {}}, *pairs};
    listed.tidy();
    if (!has_weights) listed.drop_weights();
    return listed;
  };
  return numbered(naming, count,
                  [list, name = naming.name](const ReadOptions& options, Numbering& numbering) {
                    return pose_graph(list, name, options, numbering);
                  });
}

HeldProblem held_qubo(const Naming& naming, std::int64_t variables, Integers ends, Reals weights) {
  const ArrayChecks checks(naming.name);
  const std::uint32_t count = checks.count("variables", variables, 0, kMaxNodes);
  std::vector<WeightedPair> pairs = pairs_of(checks, "pair", "variable", count, ends, weights);
  for (WeightedPair& pair : pairs) {
    if (pair.low > pair.high) std::swap(pair.low, pair.high);
  }
  const auto minimised = std::make_shared<const Quadratic>(make_quadratic(count, std::move(pairs), false));
  return numbered(naming, count, [minimised](const ReadOptions& options, Numbering& /*numbering*/) {
    Quadratic quadratic = *minimised;
    quadratic.is_maximized = maximizes(options.problem);
    return Problem(qubo_kind(), std::move(quadratic));
  });
}

HeldProblem held_cities(const Naming& naming, std::int64_t cities, Integers distances, Reals places) {
  const ArrayChecks checks(naming.name);
  Tsp tsp{checks.count("cities", cities, 1, kMaxCities), {}, {}};
  const std::size_t count = tsp.cities;
  checks.require_length("distances", distances.size(), count * count);
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t column = 0; column < row; ++column) {
      const std::int64_t distance = distances[row * count + column];
      if (distance != distances[column * count + row])
        checks.refuse("city", row, fmt::format("the way back from city {} has another length", column));
      tsp.distances.push_back(checks.entry("city", row, "distance", distance, 0, kMaxDistance));
    }
  }
  if (!places.empty()) checks.require_length("coordinates", places.size(), 2 * count);
  if (!std::ranges::all_of(places, [](double each) { return std::isfinite(each); }))
    checks.refuse("its places must be finite");
  for (std::size_t city = 0; 2 * city < places.size(); ++city)
    tsp.places.push_back({places[2 * city], places[2 * city + 1]});
  return numbered(naming, static_cast<City>(count),
                  [problem = Problem(std::move(tsp))](const ReadOptions& /*options*/,
                                                      Numbering& /*numbering*/) { return problem; });
}

}  // namespace oscillon::python
