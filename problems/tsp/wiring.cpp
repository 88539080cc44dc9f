#include "problems/tsp/wiring.hpp"

#include "problems/tsp/rules.hpp"

namespace oscillon {
namespace {

constexpr RuleIndex kEdgeRule = 0;
constexpr RuleIndex kCompletionRule = 1;

/// In ticks a cycle. At the default cycle, that is a period of 50 ps.
constexpr double kHighestFrequency = 10'000;

/// K / distance, where K is the longest distance. A distance of 0 counts as half the least other one.
class Frequencies {
 public:
  explicit Frequencies(const Tsp& tsp) {
    for (const Distance distance : tsp.distances) longest_ = std::max<double>(longest_, distance);
    double least = longest_;
    for (const Distance distance : tsp.distances) {
      if (distance != 0) least = std::min<double>(least, distance);
    }
    floor_ = std::max(least / 2, longest_ / kHighestFrequency);
  }

  [[nodiscard]] float of(Distance distance) const {
    return static_cast<float>(longest_ / std::max<double>(distance, floor_));
  }

 private:
  double longest_ = 1;
  double floor_;
};

/// Two lists for each city, and one for the completion node.
struct ListNumbers {
  City cities;

  [[nodiscard]] static ListId leaving(City city) { return city; }
  [[nodiscard]] ListId entering(City city) const { return cities + city; }
  [[nodiscard]] ListId reset() const { return 2 * cities; }
  [[nodiscard]] std::size_t count() const { return reset() + 1; }
};

}  // namespace

NetworkSize tsp_size(const Tsp& tsp) {
  const std::uint64_t nodes = TspNodes{tsp.cities}.count();
  return {.nodes = nodes,
          .outlets = 2 * nodes,
          .lists = ListNumbers{tsp.cities}.count(),
          .targets = 4 * nodes,
          .memory_words = 2 * nodes};
}

Network wire_tsp(const Tsp& tsp) {
  const TspNodes nodes{tsp.cities};
  const ListNumbers lists{tsp.cities};
  const Frequencies frequencies(tsp);
  Network network;
  network.variables = nodes.count();
  for (NodeId node = 0; node < nodes.completion(); ++node) {
    const auto [from, to] = nodes.edge_of(node);
    network.outlets.items.push_back(ListNumbers::leaving(from));
    network.outlets.items.push_back(lists.entering(to));
    network.end_node(kEdgeRule, {std::bit_cast<Word>(frequencies.of(tsp.distance(from, to))),
                                 from == 0 ? TspEdge::kActivated : TspEdge::kWaiting});
  }
  network.outlets.items.push_back(lists.reset());
  network.end_node(kCompletionRule);

  network.lists = Jagged<Target>::grouped(lists.count(), [&](auto add) {
    for (NodeId node = 0; node < nodes.completion(); ++node) {
      const auto [from, to] = nodes.edge_of(node);
      add(ListNumbers::leaving(from), Target{node, TspEdge::kDeactivate});
      add(lists.entering(to), Target{node, TspEdge::kDeactivate});
      if (from != 0) add(lists.entering(from), Target{node, TspEdge::kActivateIfWaiting});
      add(lists.reset(), Target{node, from == 0 ? TspEdge::kActivate : TspEdge::kWait});
    }
    for (City city = 1; city < tsp.cities; ++city) {
      add(lists.entering(city), Target{nodes.completion(), TourCompletion::kEdgeFired});
    }
  });
  return network;
}

}  // namespace oscillon
