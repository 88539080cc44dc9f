#include "partition/split.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace oscillon {
namespace {

/// The busiest worker may get this much more work, if that puts the boundaries between larger subtrees. The
/// more workers there are, the more each of their meetings costs, and so the more a long lookahead is worth.
std::uint64_t percent_for_lookahead(std::uint64_t workers) {
  return std::min<std::uint64_t>(1 + std::bit_width(workers - 1), 5);
}

/// An estimate of the host's effort for one cycle of a tile, in no particular unit.
std::uint64_t work_of(const TileSize& tile) {
  return tile.nodes * 4 + tile.inlets + tile.connections / 2;
}

/// Contiguous runs of tiles: run i is [bounds[i], bounds[i + 1]).
struct Runs {
  std::vector<TileId> bounds;
  std::uint64_t heaviest = 0;
};

/// Cuts ranges of tiles into runs of about equal work.
class Cutter {
 public:
  Cutter(const NetworkShape& shape, std::uint32_t arity) : arity_(arity) {
    for (const TileSize& tile : shape.tiles) work_before_.push_back(work_before_.back() + work_of(tile));
  }

  /// Cuts [first, end) into `count` runs, none empty, between the largest subtrees that give acceptable runs.
  /// Failing that, it cuts between any tiles.
  template <class Acceptable>
  [[nodiscard]] Runs aligned(TileId first, TileId end, TileId count, Acceptable acceptable) const {
    std::uint64_t subtree = 1;
    while (subtree * arity_ < end) subtree *= arity_;
    for (; subtree > 1; subtree /= arity_) {
      const auto stops = stops_at(first, end, subtree);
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
      most = std::max(most, even(first, end, std::min(threads, end - first)).heaviest);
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
  static std::vector<TileId> stops_at(TileId first, TileId end, std::uint64_t subtree) {
    std::vector<TileId> stops{first};
    for (std::uint64_t stop = (first / subtree + 1) * subtree; stop < end; stop += subtree) {
      stops.push_back(static_cast<TileId>(stop));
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

  std::uint64_t arity_;
  std::vector<std::uint64_t> work_before_{0};
};

}  // namespace

std::vector<TileId> split_tiles(const NetworkShape& shape, const FabricSpec& fabric, std::uint32_t ranks,
                                std::uint32_t threads) {
  if (ranks == 0 || threads == 0) throw std::logic_error("there is no worker to give the tiles to");
  const TileId tiles = shape.tile_count();
  const std::uint64_t workers = std::uint64_t{ranks} * threads;
  std::vector<TileId> bounds(workers + 1, tiles);
  if (tiles == 0) return bounds;
  const Cutter cutter(shape, fabric.arity);
  const TileId busy_ranks = std::min(ranks, tiles);
  const std::uint64_t least = cutter.busiest(cutter.even(0, tiles, busy_ranks), threads);
  const std::uint64_t limit = least + least * percent_for_lookahead(std::uint64_t{ranks} * threads) / 100;
  const Runs by_rank = cutter.aligned(
      0, tiles, busy_ranks, [&](const Runs& runs) { return cutter.busiest(runs, threads) <= limit; });
  for (TileId rank = 0; rank < busy_ranks; ++rank) {
    const TileId first = by_rank.bounds[rank];
    const TileId end = by_rank.bounds[rank + 1];
    const TileId busy = std::min(threads, end - first);
    const Runs by_thread =
        cutter.aligned(first, end, busy, [&](const Runs& runs) { return runs.heaviest <= limit; });
    for (std::uint32_t thread = 0; thread < threads; ++thread) {
      bounds[std::uint64_t{rank} * threads + thread] = by_thread.bounds[std::min(thread, busy)];
    }
  }
  return bounds;
}

}  // namespace oscillon
