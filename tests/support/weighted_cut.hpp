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

  [[nodiscard]] NodeId variables(const Problem& problem) const override {
    return problem.as<Graph>().vertices;
  }
  [[nodiscard]] Value domain(const ProblemOptions& /*options*/) const override { return 2; }
  [[nodiscard]] std::size_t constraint_count(const Problem& problem) const override {
    return problem.as<Graph>().edges.size();
  }
  [[nodiscard]] std::optional<std::int64_t> check(const Problem& problem,
                                                  std::span<const Value> values) const override {
    Constraints edges;
    list_constraints(problem, 0, constraint_count(problem), edges);
    return Recount(edges).reset(values);
  }
  /// The first term's word is one more than the weight.
  void list_constraints(const Problem& problem, std::size_t first, std::size_t end,
                        Constraints& constraints) const override {
    for (const auto [low, high] : std::span(problem.as<Graph>().edges).first(end).subspan(first))
      constraints.push_row({{low, (7 * low + high) % 5}, {high, 0}});
  }
  [[nodiscard]] std::unique_ptr<Cost> cost(const Constraints& constraints,
                                           NodeId /*variables*/) const override {
    return std::make_unique<Recount>(constraints);
  }
  [[nodiscard]] std::int64_t enough(const Problem& /*problem*/, const ProblemOptions& /*options*/,
                                    std::optional<double> target) const override {
    return target ? static_cast<std::int64_t>(*target * -0x1p40) : std::numeric_limits<std::int64_t>::min();
  }

 private:
  class Recount final : public Cost {
   public:
    explicit Recount(Constraints edges) : edges_(std::move(edges)) {}

    std::int64_t reset(std::span<const Value> values) override {
      cost_ = 0;
      for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
        const std::span<const Term> ends = edges_[edge];
        if (values[ends[0].variable] != values[ends[1].variable])
          cost_ -= (std::int64_t{ends[0].word} - 1) * (std::int64_t{1} << 40);
      }
      return cost_;
    }
    std::int64_t change(std::span<const Value> values, NodeId /*variable*/, Value /*old_value*/) override {
      const std::int64_t before = cost_;
      return reset(values) - before;
    }

   private:
    Constraints edges_;
    std::int64_t cost_ = 0;
  };
};

inline const WeightedCutKind kWeightedCut;

}  // namespace oscillon::testing
