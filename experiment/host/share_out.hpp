#pragma once

#include <memory>
#include <span>
#include <vector>

#include "actors/transport/transport.hpp"
#include "model/tile.hpp"

// How the other ranks get their parts of what rank 0 has loaded. Every rank calls these together.

namespace oscillon {

/// Sends each rank its own tiles. Rank 0 passes the whole network and gets it back; the others pass null,
/// and get a source that holds their tiles alone.
std::unique_ptr<TileSource> share_out_tiles(Transport& transport, std::unique_ptr<TileSource> whole,
                                            const NetworkShape& shape, const std::vector<TileId>& bounds);

/// Returns the values of this rank's variables. Only rank 0 has `all_values`.
std::vector<Value> share_out_values(Transport& transport, const std::vector<NodeId>& variables,
                                    std::span<const Value> all_values);

}  // namespace oscillon
