#include "problems/coloring/coloring_kind.hpp"

#include <set>

#include "problems/coloring/check.hpp"
#include "problems/coloring/edges.hpp"
#include "problems/coloring/paper_rule.hpp"

namespace oscillon {
namespace {

constexpr const char* kColors = "colors";
constexpr const char* kDropSelfLoops = "drop-self-loops";
constexpr const char* kRelabel = "relabel";

class ColoringKind final : public AssignmentKind {
 public:
  ColoringKind()
      : AssignmentKind(
            {.name = "graph",
             .description = "a graph",
             .plural = "graphs",
             .posed_as = "coloring",
             .constraint = "edge",
             .options = {{kColors, "K", "The number of colours for a graph", ColoringVertex::kMaxColors},
                         {kDropSelfLoops, "", "Leave out a graph's self loops instead of refusing it", 1,
                          false},
                         {kRelabel, "",
                          "Take a graph's vertex numbers as mere labels [if they are no numbers]", 1, false}},
             .solved = "COLORED",
             .first_value = 1,
             .shows_best_values = true}) {}

  void check_options(const ProblemOptions& options, const std::string& file) const override {
    if (colors_of(options) == 0)
      throw UserError(
          file, "this is a graph: give the number of colours with --colors, or --problem maxcut or mis");
  }

  [[nodiscard]] NodeId variables(const Problem& problem) const override {
    return problem.as<Graph>().vertices;
  }
  [[nodiscard]] Value domain(const ProblemOptions& options) const override { return colors_of(options); }
  [[nodiscard]] std::size_t constraint_count(const Problem& problem) const override {
    return problem.as<Graph>().edges.size();
  }
  void list_constraints(const Problem& problem, std::size_t first, std::size_t end,
                        Constraints& constraints) const override {
    list_edges(problem.as<Graph>(), first, end, constraints);
  }

  [[nodiscard]] std::optional<std::int64_t> check(const Problem& problem,
                                                  std::span<const Value> values) const override {
    return violated_edges(problem.as<Graph>(), values);
  }
  [[nodiscard]] std::unique_ptr<Cost> cost(const Constraints& constraints, NodeId variables) const override {
    return follow_edges(constraints, variables);
  }

  [[nodiscard]] bool is_violated(std::span<const Term> ends, const GivenValues& colors) const override {
    return colors[ends[0].variable] == colors[ends[1].variable];
  }

  void fit(const Problem& problem, std::span<Addition> additions) const override {
    const auto& first = problem.as<Graph>();
    std::set<Edge> added;
    for (Addition& addition : additions) {
      Graph graph{first.vertices, addition.constraints.as<Graph>().edges};
      std::erase_if(graph.edges, [&](Edge edge) {
        return std::ranges::binary_search(first.edges, edge) || !added.insert(edge).second;
      });
      addition.constraints = std::move(graph);
    }
  }
  [[nodiscard]] Problem join(const Problem& problem, std::span<const Addition> additions) const override {
    Graph graph = problem.as<Graph>();
    for (const Addition& addition : additions) {
      const std::vector<Edge>& edges = addition.constraints.as<Graph>().edges;
      graph.edges.insert(graph.edges.end(), edges.begin(), edges.end());
    }
    sort_distinct(graph.edges);
    return graph;
  }
};

}  // namespace

const AssignmentKind& coloring_kind() {
  static const ColoringKind kind;
  return kind;
}

const ProblemKind& usual_kind(const Graph& /*graph*/) {
  return coloring_kind();
}

std::uint32_t colors_of(const ProblemOptions& options) {
  return options.contains(kColors) ? options.at(kColors) : 0;
}

bool relabels(const ProblemOptions& options) {
  return options.contains(kRelabel);
}

bool drops_self_loops(const ProblemOptions& options) {
  return options.contains(kDropSelfLoops);
}

}  // namespace oscillon
