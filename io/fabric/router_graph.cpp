#include "io/fabric/router_graph.hpp"

#include <fmt/format.h>
#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>

#include "io/problems/read_problem.hpp"
#include "io/text/limits.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/graph.hpp"

namespace oscillon {

std::vector<RouterPair> read_router_graph(const std::filesystem::path& path) {
  Numbering numbering;
  const Problem read = read_problem(path, {}, numbering);
  if (!read.is(usual_kind(Graph())) || numbering.labels)
    throw UserError(
        path, "a fabric's 'edges' must be a graph without weights, as two routers' numbers on each line");
  const auto& graph = read.as<Graph>();
  if (graph.vertices > kMaxTabledRouters || graph.edges.size() > kMaxRouterEdges) {
    throw UserError(path,
                    fmt::format("has {} routers and {} edges, but a fabric's graph has at most {} and {}",
                                graph.vertices, graph.edges.size(), kMaxTabledRouters, kMaxRouterEdges));
  }
  std::vector<RouterPair> edges;
  edges.reserve(graph.edges.size());
  for (const auto [low, high] : graph.edges) edges.emplace_back(low, high);
  if (const std::string fault = tidy_router_graph(edges, graph.vertices); !fault.empty())
    throw UserError(path, fault);
  return edges;
}

std::string tidy_router_graph(std::vector<RouterPair>& edges, std::uint32_t routers) {
  if (edges.empty()) return "a fabric's graph needs at least one edge";
  for (auto& [one, other] : edges) {
    if (one == other) return fmt::format("router {} has an edge to itself", one);
    if (one > other) std::swap(one, other);
    routers = std::max(routers, other + 1);
  }
  std::ranges::sort(edges);
  edges.erase(std::ranges::unique(edges).begin(), edges.end());
  boost::disjoint_sets_with_storage<> parts(routers);
  for (const auto& [one, other] : edges) parts.union_set(one, other);
  for (std::uint32_t router = 1; router < routers; ++router) {
    if (parts.find_set(router) != parts.find_set(0U))
      return fmt::format("the graph falls apart: no edges lead from router 0 to router {}, counted from 0",
                         router);
  }
  return "";
}

}  // namespace oscillon
