#include "partition/split.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <set>
#include <stdexcept>

#include "router/topology/floor.hpp"

namespace oscillon {
namespace {

/// The busiest worker may get this much more work, if that puts the boundaries between larger blocks. The
/// more workers there are, the more each of their meetings costs, and so the more a long lookahead is worth.
std::uint64_t percent_for_lookahead(std::uint64_t workers) {
  return std::min<std::uint64_t>(1 + std::bit_width(workers - 1), 5);
}

/// An estimate of the host's effort for one cycle of a tile, in no particular unit.
std::uint64_t work_of(const TileSize& tile) {
  return tile.nodes * 4 + tile.inlets + tile.connections / 2;
}

/// For each tile but the first, the width of the seam before it: the size of the block that is halved there.
/// All the subtrees of one router are equally far apart, so in a tree it is that of the largest to start
/// there.
std::vector<TileId> seams_of(const FabricSpec& fabric, TileId tiles) {
  std::vector<TileId> seams(tiles, 1);
  if (fabric.topology == Topology::kTree) {
    for (std::uint64_t subtree = fabric.arity; subtree < tiles; subtree *= fabric.arity) {
      for (std::uint64_t tile = subtree; tile < tiles; tile += subtree)
        seams[tile] = static_cast<TileId>(subtree);
    }
    return seams;
  }
  if (tiles == 1) return seams;
  const Floor floor(fabric, tiles);
  for (std::vector<TileRange> blocks{{0, floor.tiles()}}; !blocks.empty();) {
    const TileRange block = blocks.back();
    blocks.pop_back();
    if (block.last - block.first == 1) continue;
    const TileId middle = block.first + floor.first_half(block);
    if (middle < tiles) seams[middle] = block.last - block.first;
    blocks.insert(blocks.end(), {{block.first, middle}, {middle, block.last}});
  }
  return seams;
}

/// Contiguous runs of tiles: run i is [bounds[i], bounds[i + 1]).
struct Runs {
  std::vector<TileId> bounds;
  std::uint64_t heaviest = 0;
};

/// Cuts ranges of tiles into runs of about equal work.
class Cutter {
 public:
  Cutter(const NetworkShape& shape, const FabricSpec& fabric) : seams_(seams_of(fabric, shape.tile_count())) {
    for (const TileSize& tile : shape.tiles) {
      work_before_.push_back(work_before_.back() + work_of(tile));
      occupied_before_.push_back(occupied_before_.back() + (tile.nodes > 0 ? 1 : 0));
    }
    widths_.insert(seams_.begin() + 1, seams_.end());
  }

  /// How many of so many workers have something to do in [first, end). At least 1.
  [[nodiscard]] TileId busy(TileId first, TileId end, std::uint32_t workers) const {
    return std::clamp<TileId>(occupied_before_[end] - occupied_before_[first], 1, workers);
  }

  /// Cuts [first, end) into `count` runs, none empty, at the widest seams that give acceptable runs.
  /// Failing that, it cuts between any tiles.
  template <class Acceptable>
  [[nodiscard]] Runs aligned(TileId first, TileId end, TileId count, Acceptable acceptable) const {
    for (const TileId width : widths_) {
      const auto stops = stops_at(first, end, width);
      if (stops.size() <= count) continue;
      if (Runs runs = evenest(stops, count); acceptable(runs)) return runs;
    }
    return even(first, end, count);
  }

  /// The work of the busiest worker, if each run is shared evenly among threads.
  [[nodiscard]] std::uint64_t busiest(const Runs& runs, std::uint32_t threads) const {
    std::uint64_t most = 0;
    for (std::size_t run = 0; run + 1 < runs.bounds.size(); ++run) {
      const TileId first = runs.bounds[run];
      const TileId end = runs.bounds[run + 1];
      most = std::max(most, even(first, end, busy(first, end, threads)).heaviest);
    }
    return most;
  }

  [[nodiscard]] Runs even(TileId first, TileId end, TileId count) const {
    return evenest(stops_at(first, end, 1), count);
  }

 private:
  [[nodiscard]] std::uint64_t work(TileId first, TileId end) const {
    return work_before_[end] - work_before_[first];
  }

  /// Where runs may start and end.
  [[nodiscard]] std::vector<TileId> stops_at(TileId first, TileId end, TileId least_width) const {
    std::vector<TileId> stops{first};
    for (TileId stop = first + 1; stop < end; ++stop) {
      if (seams_[stop] >= least_width) stops.push_back(stop);
    }
    stops.push_back(end);
    return stops;
  }

  /// Makes each run as long as `limit` allows, leaving a stop for each later one. The last takes the rest.
  [[nodiscard]] Runs pack(const std::vector<TileId>& stops, TileId count, std::uint64_t limit) const {
    Runs runs{.bounds = {stops.front()}};
    auto stop = stops.begin();
    for (TileId left = count; left > 0; --left) {
      const TileId first = *stop;
      const auto fits = [&](TileId end) { return left == 1 || work(first, end) <= limit; };
      stop = std::partition_point(stop + 2, stops.end() - (left - 1), fits) - 1;
      runs.bounds.push_back(*stop);
      runs.heaviest = std::max(runs.heaviest, work(first, *stop));
    }
    return runs;
  }

  /// Searches for the least limit that packing can keep.
  [[nodiscard]] Runs evenest(const std::vector<TileId>& stops, TileId count) const {
    std::uint64_t low = 0;
    std::uint64_t high = work(stops.front(), stops.back());
    while (low < high) {
      const std::uint64_t limit = low + (high - low) / 2;
      if (pack(stops, count, limit).heaviest <= limit) {
        high = limit;
      } else {
        low = limit + 1;
      }
    }
    return pack(stops, count, high);
  }

  std::vector<TileId> seams_;
  std::set<TileId, std::greater<>> widths_;
  std::vector<TileId> occupied_before_{0};
  std::vector<std::uint64_t> work_before_{0};
};

}  // namespace

TileId occupied_tiles(const NetworkShape& shape) {
  return static_cast<TileId>(
      std::ranges::count_if(shape.tiles, [](const TileSize& tile) { return tile.nodes > 0; }));
}

std::vector<TileId> split_tiles(const NetworkShape& shape, const FabricSpec& fabric, std::uint32_t ranks,
                                std::uint32_t threads) {
  if (ranks == 0 || threads == 0) throw std::logic_error("there is no worker to give the tiles to");
  const TileId tiles = shape.tile_count();
  const std::uint64_t workers = std::uint64_t{ranks} * threads;
  std::vector<TileId> bounds(workers + 1, tiles);
  if (tiles == 0) return bounds;
  const Cutter cutter(shape, fabric);
  const TileId busy_ranks = cutter.busy(0, tiles, ranks);
  const std::uint64_t least = cutter.busiest(cutter.even(0, tiles, busy_ranks), threads);
  const std::uint64_t limit = least + least * percent_for_lookahead(std::uint64_t{ranks} * threads) / 100;
  const Runs by_rank = cutter.aligned(
      0, tiles, busy_ranks, [&](const Runs& runs) { return cutter.busiest(runs, threads) <= limit; });
  for (TileId rank = 0; rank < busy_ranks; ++rank) {
    const TileId first = by_rank.bounds[rank];
    const TileId end = by_rank.bounds[rank + 1];
    const TileId busy = cutter.busy(first, end, threads);
    const Runs by_thread =
        cutter.aligned(first, end, busy, [&](const Runs& runs) { return runs.heaviest <= limit; });
    for (std::uint32_t thread = 0; thread < threads; ++thread) {
      bounds[std::uint64_t{rank} * threads + thread] = by_thread.bounds[std::min(thread, busy)];
    }
  }
  return bounds;
}

}  // namespace oscillon
