#include "actors/virtual/sleepers/shortcuts.hpp"

#include "actors/virtual/kernel/outlet_walk.hpp"

namespace oscillon {

void make_shortcuts(ShardTables& tables, const Distances& distances) {
  std::vector<bool> is_wide(tables.nodes.size() / kLineWords + 1);
  for (OutletWalk walk(tables); !walk.is_over();) {
    walk.next_node([&](const Word& outlet, std::uint32_t head) {
      if ((&outlet - tables.nodes.data()) / kLineWords != head / kLineWords)
        is_wide[head / kLineWords] = true;
    });
  }
  for (OutletWalk walk(tables); !walk.is_over();) {
    walk.next_node([&](Word& outlet, std::uint32_t head) {
      const ListHead list = tables.lists.head(outlet);
      if (list.all_targets != 1 || list.local_targets != 1) return;
      const auto [node, port] = tables.lists.target(tables.lists.targets(outlet).first);
      if (port > 0xffff) return;
      const TileAddress to = distances.address_of(tables.first_tile + tables.own_tile_at(node));
      outlet = node;
      *(&outlet - 1) = std::bit_cast<Word>(
          Shortcut{static_cast<std::uint16_t>(port),
                   static_cast<std::uint8_t>(Distances::separation(tables.node_at(head).tile, to)),
                   static_cast<std::uint8_t>(is_wide[node / kLineWords] ? 2 : 1)});
    });
  }
}

}  // namespace oscillon
