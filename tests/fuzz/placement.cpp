// Each node's tile, as --placement takes it.

#include <algorithm>

#include "io/network/placement_file.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {

void check(const std::string& input) {
  const auto tiles = read_text(input, [](const std::string& path) {
    return read_placement(path, {}, {5, 4, 2});
  });
  if (!tiles) return;
  require(tiles->size() == 5 && std::ranges::max(*tiles) < 4, "each node has a tile in range");
  for (const TileId tile : *tiles) require(std::ranges::count(*tiles, tile) <= 2, "no tile is overfull");
}

}  // namespace oscillon::fuzz
