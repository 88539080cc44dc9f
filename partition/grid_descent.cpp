#include "partition/grid_descent.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <numeric>
#include <utility>

#include "model/parallel.hpp"

namespace oscillon {
namespace {

/// The blocks of one size take turns in so many waves, and each sees what the earlier waves decided. Blocks
/// of one wave are so far apart in the order of tiles that they seldom touch, and threads halve them at once.
constexpr std::size_t kWaves = 8;
/// That of an edge which the far half would lengthen by as much as a cut edge takes. It is a little less than
/// that one's cost, since an edge that is cut anew also loads the links of two tiles.
constexpr std::int32_t kFullPull = kEdgeInPulls - 1;

bool lies_in_grid(TileRange block, TileRange grid, const Floor& floor) {
  if (block.last - block.first == 1) return false;
  const TileRange surroundings = floor.surroundings(block);
  return surroundings.first == grid.first && surroundings.last == grid.last;
}

/// What an edge to each other block adds to a node's pull. It remembers the latest, as the floor is slow to
/// ask.
class PullsOnBlock {
 public:
  PullsOnBlock(const Floor& floor, TileRange block)
      : floor_(floor),
        block_(block),
        half_hops_across_(
            std::max(floor.pull(block, {block.first, block.first + floor.first_half(block)}), 1)) {}

  std::int32_t towards(const TileRange& other) {
    Known& known = known_[other.first * 0x9E3779B1U >> (32 - kBits)];
    if (known.first != other.first) {
      const std::int64_t pull = other.first == block_.first ? 0 : floor_.pull(block_, other);
      known = {other.first, static_cast<std::int32_t>(pull * kFullPull / half_hops_across_)};
    }
    return known.pull;
  }

 private:
  static constexpr unsigned kBits = 10;
  struct Known {
    TileId first = std::numeric_limits<TileId>::max();
    std::int32_t pull = 0;
  };

  const Floor& floor_;
  TileRange block_;
  /// What an edge between the halves takes.
  std::int64_t half_hops_across_;
  std::array<Known, std::size_t{1} << kBits> known_{};
};

/// Meanwhile, pieces know their nodes by their numbers in the whole piece.
class GridDescent {
 public:
  GridDescent(Piece whole, const Floor& floor, std::uint32_t threads, const PieceHalving& halve)
      : whole_(std::move(whole)),
        ids_(whole_.nodes),
        floor_(floor),
        grid_(floor.surroundings(whole_.block)),
        threads_(threads_for(ids_.size(), threads)),
        halve_(halve),
        block_of_(ids_.size()) {
    std::iota(whole_.nodes.begin(), whole_.nodes.end(), 0);
  }

  std::vector<Piece> run() && {
    std::vector<Halves> round;
    round.push_back(halve_(whole_, Pulls(ids_.size()), threads_));
    note_blocks(round.front());
    while (!round.empty()) round = halve_all(set_cells_aside(std::move(round)));
    return std::move(cells_);
  }

 private:
  using Halves = std::array<Piece, 2>;

  /// Returns the others.
  std::vector<Piece> set_cells_aside(std::vector<Halves> round) {
    std::vector<Piece> others;
    for (Halves& halves : round) {
      for (Piece& half : halves) {
        if (lies_in_grid(half.block, grid_, floor_)) {
          others.push_back(std::move(half));
          continue;
        }
        for (NodeId& node : half.nodes) node = ids_[node];
        cells_.push_back(std::move(half));
      }
    }
    return others;
  }

  std::vector<Halves> halve_all(std::vector<Piece> pieces) {
    std::vector<Halves> round(pieces.size());
    for (std::size_t wave = 0; wave < std::min(kWaves, pieces.size()); ++wave) {
      const std::size_t count = (pieces.size() - wave + kWaves - 1) / kWaves;
      const auto parts = static_cast<std::uint32_t>(std::clamp<std::size_t>(count, 1, threads_));
      std::atomic<std::size_t> next = wave;
      in_parallel(parts, [&](std::uint32_t /*part*/) {
        for (std::size_t index = next.fetch_add(kWaves); index < pieces.size();
             index = next.fetch_add(kWaves)) {
          const Piece piece = std::move(pieces[index]);
          round[index] = halve_(piece, pulls_on(piece, threads_ / parts), threads_ / parts);
        }
      });
      for (std::size_t index = wave; index < pieces.size(); index += kWaves) note_blocks(round[index]);
    }
    return round;
  }

  [[nodiscard]] Pulls pulls_on(const Piece& piece, std::uint32_t threads) const {
    Pulls pulls(piece.nodes.size());
    threads = threads_for(pulls.size(), threads);
    in_parallel(threads, [&](std::uint32_t part) {
      PullsOnBlock on_block(floor_, piece.block);
      const auto [first, last] = stretch_of(pulls.size(), part, threads);
      for (NodeId node = first; node < last; ++node) {
        const auto neighbours = whole_.graph.adjacency[piece.nodes[node]];
        if (neighbours.size() == piece.graph.adjacency[node].size()) continue;
        std::int64_t sum = 0;
        for (const NodeId neighbour : neighbours) sum += on_block.towards(block_of_[neighbour]);
        pulls[node] = static_cast<std::int32_t>(sum);
      }
    });
    return pulls;
  }

  void note_blocks(const Halves& halves) {
    for (const Piece& half : halves) {
      for (const NodeId node : half.nodes) block_of_[node] = half.block;
    }
  }

  Piece whole_;
  std::vector<NodeId> ids_;
  const Floor& floor_;
  TileRange grid_;
  std::uint32_t threads_;
  const PieceHalving& halve_;
  /// As the last wave left them.
  std::vector<TileRange> block_of_;
  std::vector<Piece> cells_;
};

}  // namespace

bool is_on_grid(TileRange block, const Floor& floor) {
  const TileRange grid = floor.surroundings(block);
  const TileId middle = block.first + floor.first_half(block);
  return lies_in_grid({block.first, middle}, grid, floor) || lies_in_grid({middle, block.last}, grid, floor);
}

std::vector<Piece> descend_grid(Piece piece, const Floor& floor, std::uint32_t threads,
                                const PieceHalving& halve) {
  return GridDescent(std::move(piece), floor, threads, halve).run();
}

}  // namespace oscillon
