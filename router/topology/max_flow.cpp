#include "router/topology/max_flow.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>

#include <algorithm>
#include <limits>

namespace oscillon {
namespace {

/// More than any number of links can carry at the greatest rate.
constexpr double kEndlessFlow = 1e30;

using FlowTraits = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::bidirectionalS>;

struct Pipe {
  double capacity = 0;
  double left = 0;
  FlowTraits::edge_descriptor opposite;
};

using FlowGraph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS, boost::no_property, Pipe>;

}  // namespace

double max_flow(const FabricMap& map, const std::vector<bool>& sends,
                const std::function<double(const Link&)>& rate_of) {
  // Tile 0 stands for all that send, and the last for all that take.
  const Station source = 0;
  const Station sink = map.tiles() - 1;
  FlowGraph graph(map.stations());
  const auto add = [&](Station from, Station to, const Link& link) {
    if (link.is_dead) return;
    const auto there = boost::add_edge(from, to, graph).first;
    const auto back = boost::add_edge(to, from, graph).first;
    graph[there] = {std::min(rate_of(link), kEndlessFlow), 0, back};
    graph[back].opposite = there;
  };
  LinkId taken = kNoLink;
  for (TileId tile = 0; tile < map.tiles(); ++tile) {
    if (map.is_dead(tile)) continue;
    const Link& first = map.links()[FabricMap::first_link(tile)];
    const Link& last = map.links()[map.last_link(tile)];
    if (sends[tile]) {
      add(source, first.to, first);
    } else if (std::exchange(taken, map.last_link(tile)) != map.last_link(tile)) {
      add(last.from, sink, last);
    }
  }
  for (const Link& link : map.links().subspan(map.tiles())) {
    if (!link.ends_at_tile) add(link.from, link.to, link);
  }
  const double flow = boost::boykov_kolmogorov_max_flow(
      graph, boost::get(&Pipe::capacity, graph), boost::get(&Pipe::left, graph),
      boost::get(&Pipe::opposite, graph), boost::get(boost::vertex_index, graph), source, sink);
  return flow < kEndlessFlow / 2 ? flow : std::numeric_limits<double>::infinity();
}

}  // namespace oscillon
