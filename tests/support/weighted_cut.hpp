#pragma once

#include <limits>

#include "problems/assignment_kind.hpp"
#include "problems/coloring/graph.hpp"

// A kind of problem that the program does not know, with weights and no solution: all that it takes to add
// one.

namespace oscillon::testing {

/// Two sides, with a cost of minus the weight that is cut.
class WeightedCutKind final : public AssignmentKind {
 public:
  WeightedCutKind() : AssignmentKind({.name = "cut", .description = "a weighted graph", .plural = "cuts"}) {}

  static std::int64_t cost_of(std::span<const Edge> edges, std::span<const Value> sides) {
    std::int64_t cost = 0;
    for (const auto [low, high] : edges) {
      const std::int64_t weight = std::int64_t{(7 * low + high) % 5} - 1;
      if (sides[low] != sides[high]) cost -= weight * (std::int64_t{1} << 40);
    }
    return cost;
  }

  [[nodiscard]] NodeId variables(const Problem& problem) const override {
    return problem.as<Graph>().vertices;
  }
  [[nodiscard]] Value domain(const ProblemOptions& /*options*/) const override { return 2; }
  [[nodiscard]] std::size_t constraints(const Problem& problem) const override {
    return problem.as<Graph>().edges.size();
  }
  [[nodiscard]] std::optional<std::int64_t> check(const Problem& problem,
                                                  std::span<const Value> values) const override {
    return cost_of(problem.as<Graph>().edges, values);
  }
  [[nodiscard]] std::unique_ptr<Cost> cost(const Problem& problem, Share share) const override {
    const std::vector<Edge>& edges = problem.as<Graph>().edges;
    return std::make_unique<Recount>(
        std::vector(edges.data() + share.first_of(edges.size()), edges.data() + share.end_of(edges.size())));
  }
  [[nodiscard]] std::int64_t enough(const ProblemOptions& options) const override {
    return options.contains("target") ? -(std::int64_t{options.at("target")} << 40)
                                      : std::numeric_limits<std::int64_t>::min();
  }

 private:
  class Recount final : public Cost {
   public:
    explicit Recount(std::vector<Edge> edges) : edges_(std::move(edges)) {}

    std::int64_t reset(std::span<const Value> values) override { return cost_ = cost_of(edges_, values); }
    std::int64_t change(std::span<const Value> values, NodeId /*variable*/, Value /*old_value*/) override {
      const std::int64_t before = cost_;
      return reset(values) - before;
    }

   private:
    std::vector<Edge> edges_;
    std::int64_t cost_ = 0;
  };
};

inline const WeightedCutKind kWeightedCut;

}  // namespace oscillon::testing
