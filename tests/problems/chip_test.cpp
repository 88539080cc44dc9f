#include <catch2/catch.hpp>

#include "problems/chip/coloring_wiring.hpp"
#include "problems/chip/node.hpp"
#include "problems/chip/sat_wiring.hpp"

namespace oscillon {
namespace {

using Targets = std::vector<Target>;

Targets targets_of(const Network& network, NodeId node, Port output) {
  const auto list = network.lists[network.outlets[node][ChipNode::route(output).outlet]];
  return {list.begin(), list.end()};
}

}  // namespace

TEST_CASE("the chip node follows the paper's equations 3 and 4") {
  for (Port input = 0; input < 256; ++input) {
    const auto bit = [&](std::uint32_t place) { return (input >> (place - 1)) % 2; };
    for (std::uint32_t state = 1; state <= 8; ++state) {
      std::uint32_t next = input == 0 || bit(state) == 1 ? state : 1;
      while (input != 0 && bit(next) == 0) ++next;
      REQUIRE(next_chip_state(input, state - 1) + 1 == next);
      REQUIRE(chip_output(input, state - 1) == (input == 0 ? state : 0));
    }
  }
}

TEST_CASE("a formula is wired as in the paper's Figure 9a") {
  Cnf cnf{4, {}};
  cnf.clauses.push_row({1, 2, -3});
  cnf.clauses.push_row({2, 3, 4});
  const Network network = wire_chip_sat(cnf);
  CHECK(targets_of(network, 0, 1) == Targets{{4, 9}});
  CHECK(targets_of(network, 0, 2) == Targets{{4, 8}});
  CHECK(targets_of(network, 2, 1) == Targets{{4, 8}, {5, 10}});
  CHECK(targets_of(network, 2, 2) == Targets{{4, 12}, {5, 8}});
  CHECK(targets_of(network, 4, 2) == Targets{{1, 2}, {5, 8}});
  CHECK(targets_of(network, 4, 3) == Targets{{2, 1}});
  CHECK(targets_of(network, 4, 4) == Targets{{4, 4}});
  CHECK(chip_sat_size(cnf).targets == network.lists.items.size());
}

TEST_CASE("a vertex of four colours is wired as in the paper's Figure 9b") {
  const Graph edge{2, {{0, 1}}};
  const Network network = wire_chip_coloring(edge, 4);
  CHECK(targets_of(network, 0, 1) == Targets{{1, 14}, {2, 8}, {3, 7}});
  CHECK(targets_of(network, 0, 3) == Targets{{1, 11}, {2, 2}, {3, 13}});
  CHECK(targets_of(network, 2, 1) == Targets{{0, 8}});
  CHECK(targets_of(wire_chip_coloring(edge, 3), 0, 1) == Targets{{1, 6}, {2, 8}, {3, 6}});
  for (std::uint32_t colors = 2; colors <= kMaxChipStates; ++colors)
    CHECK(chip_coloring_size(edge, colors).targets == wire_chip_coloring(edge, colors).lists.items.size());
}

}  // namespace oscillon
