#include "router/tree.hpp"

#include <limits>
#include <string>

#include "model/error.hpp"
#include "model/random.hpp"

namespace oscillon {
namespace {

std::uint64_t wide_address(TileId tile, std::uint32_t arity, unsigned level_bits) {
  std::uint64_t address = 0;
  for (unsigned shift = 0; tile != 0; shift += level_bits, tile /= arity) {
    address |= std::uint64_t{tile % arity} << shift;
  }
  return address;
}

}  // namespace

Tree::Tree(const FabricSpec& spec, TileId tiles)
    : arity_(spec.arity), level_bits_(static_cast<unsigned>(std::bit_width(spec.arity - 1))) {
  const std::uint64_t last_address = tiles == 0 ? 0 : wide_address(tiles - 1, arity_, level_bits_);
  if (last_address > std::numeric_limits<TileAddress>::max()) {
    throw UserError("a tree of arity " + std::to_string(arity_) + " cannot address " + std::to_string(tiles) +
                    " tiles in 32 bits; use larger tiles, or an arity that is a power of two");
  }
  for (unsigned bit = 0; bit + 1 < latency_.size(); ++bit) {
    latency_[bit + 1] = latency_[bit];
    if (bit % level_bits_ != 0 || last_address >> bit == 0) continue;
    const LinkSpec link = spec.link_at(loss_.size());
    latency_[bit + 1] += 2 * link.latency;
    loss_.push_back(link.loss);
    lossy_ = lossy_ || link.loss > 0;
  }
}

TileAddress Tree::address_of(TileId tile) const {
  return static_cast<TileAddress>(wide_address(tile, arity_, level_bits_));
}

TileId Tree::decode(TileAddress address) const {
  TileId tile = 0;
  for (TileId weight = 1; address != 0; weight *= arity_, address >>= level_bits_) {
    tile += weight * (address & ((1U << level_bits_) - 1));
  }
  return tile;
}

bool Tree::loses(std::uint64_t key, TileAddress from, TileAddress to) const {
  for (std::uint64_t level = 0; from != to; ++level, from >>= level_bits_, to >>= level_bits_) {
    // A link is named by its level and the subtree below it. No event takes one both up and down.
    for (const TileAddress subtree : {from, to}) {
      if (uniform_unit(subdraw(key, level << 32 | subtree)) < loss_[level]) return true;
    }
  }
  return false;
}

}  // namespace oscillon
