#pragma once

#include <memory>
#include <optional>

#include "experiment/plan/options.hpp"
#include "io/checkpoint/run_state.hpp"
#include "model/objective.hpp"
#include "problems/problem.hpp"

// What it takes to solve each kind of problem, whatever the system.

namespace oscillon {

/// Drawn from the seed, or taken from --init where that gives them.
std::vector<Value> start_values(const Problem& problem, const ModelOptions& options);

/// The start values with their cost. For a TSP, --init gives the tour to beat.
Score start_score(const Problem& problem, const ModelOptions& options);

/// The constraints violated, counted from scratch on the input as read. A table network and a TSP have none.
std::optional<std::int64_t> check_values(const Problem& problem, std::span<const Value> values);

/// Null for a table network and a TSP. The problem must outlive it.
std::unique_ptr<Objective> make_objective(const Problem& problem);

bool is_plainly_unsatisfiable(const Problem& problem);

/// "node 7", or the name of a table network's node.
std::string describe_node(const Problem& problem, NodeId node);

}  // namespace oscillon
