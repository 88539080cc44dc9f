#pragma once

#include <memory>
#include <vector>

#include "actors/engine.hpp"
#include "actors/transport/transport.hpp"
#include "actors/virtual/kernel/shard.hpp"

namespace oscillon {

/// The lookahead between groups of `stride` workers: the least latency across every stride-th bound.
Time least_latency(const Flights& flights, std::span<const TileId> bounds, std::size_t stride);

/// The engine of exact model time. Worker w runs tiles [bounds[w], bounds[w + 1]), and every rank has the
/// same number of workers. All ranks call this together; each reads only its own tiles.
std::unique_ptr<Engine> make_virtual_engine(const Model& model, const ShardFactory& make_shard,
                                            const TileSource& tiles, const std::vector<TileId>& bounds,
                                            Transport& transport);

}  // namespace oscillon
