#include "experiment/host/share_out.hpp"

#include <utility>

#include "io/checkpoint/archive.hpp"

namespace oscillon {
namespace {

/// Rank 0 waits for a receipt after so many tiles, so that it never holds a second copy of the network.
constexpr TileId kTilesForEachReceipt = 64;

class OwnTiles final : public TileSource {
 public:
  OwnTiles(NetworkShape shape, TileId first, std::vector<Tile> tiles)
      : shape_(std::move(shape)), first_(first), tiles_(std::move(tiles)) {}

  [[nodiscard]] const NetworkShape& shape() const override { return shape_; }
  [[nodiscard]] Tile tile(TileId id) const override { return tiles_.at(id - first_); }

 private:
  NetworkShape shape_;
  TileId first_;
  std::vector<Tile> tiles_;
};

std::vector<Value> values_of(const std::vector<NodeId>& variables, std::span<const Value> all_values) {
  std::vector<Value> values;
  values.reserve(variables.size());
  for (const NodeId variable : variables) values.push_back(all_values[variable]);
  return values;
}

}  // namespace

std::unique_ptr<TileSource> share_out_tiles(Transport& transport, std::unique_ptr<TileSource> whole,
                                            const NetworkShape& shape, const std::vector<TileId>& bounds) {
  const std::size_t threads = (bounds.size() - 1) / transport.size();
  const auto first_tile = [&](Rank rank) { return bounds[rank * threads]; };
  if (transport.is_root()) {
    for (Rank rank = 1; rank < transport.size(); ++rank) {
      for (TileId tile = first_tile(rank); tile < first_tile(rank + 1); ++tile) {
        transport.send(rank, encode(whole->tile(tile)));
        if (tile % kTilesForEachReceipt == 0) transport.receive(rank);
      }
    }
    return whole;
  }
  std::vector<Tile> tiles;
  for (TileId tile = first_tile(transport.rank()); tile < first_tile(transport.rank() + 1); ++tile) {
    tiles.push_back(decode<Tile>(transport.receive(0)));
    if (tile % kTilesForEachReceipt == 0) transport.send(0, {});
  }
  return std::make_unique<OwnTiles>(shape, first_tile(transport.rank()), std::move(tiles));
}

std::vector<Value> share_out_values(Transport& transport, const std::vector<NodeId>& variables,
                                    std::span<const Value> all_values) {
  std::vector<Bytes> messages = transport.gather(to_bytes(variables));
  for (Bytes& message : messages) message = to_bytes(values_of(from_bytes<NodeId>(message), all_values));
  messages.resize(transport.size());
  return from_bytes<Value>(transport.all_to_all(std::move(messages)).front());
}

}  // namespace oscillon
