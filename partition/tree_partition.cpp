#include "partition/tree_partition.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <future>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include "model/parallel.hpp"
#include "partition/bisection.hpp"
#include "partition/metis_call.hpp"

namespace oscillon {
namespace {

using Pulse = std::function<void()>;

/// Some nodes and the edges among them, bound for a run of tiles.
struct Piece {
  WeightedGraph graph;
  /// The id in the network of each node of `graph`.
  std::vector<NodeId> nodes;
  TileId first_tile = 0;
  TileId tiles = 0;
};

/// Renumbers the nodes so that neighbours lie close in memory, which every later pass gains by.
Piece whole(Adjacency&& graph, TileId tiles, std::uint32_t threads, const Pulse& pulse) {
  constexpr std::uint32_t kNodesInCache = 2048;
  const Adjacency by_id = std::move(graph);
  Piece piece;
  piece.tiles = tiles;
  pulse();
  piece.nodes = breadth_first_order(by_id, kNodesInCache);
  pulse();
  piece.graph.adjacency = renumbered(by_id, piece.nodes, threads);
  return piece;
}

/// Shares out a piece's nodes, and drops the edges between the sides.
void share_out(const Piece& piece, const Sides& sides, std::uint32_t threads, std::array<Piece, 2>& halves) {
  const Adjacency& graph = piece.graph.adjacency;
  std::vector<NodeId> index_of(sides.size());
  std::array<std::size_t, 2> arcs{};
  for (NodeId node = 0; node < sides.size(); ++node) {
    auto& nodes = halves[sides[node]].nodes;
    index_of[node] = static_cast<NodeId>(nodes.size());
    nodes.push_back(piece.nodes[node]);
    arcs[sides[node]] += graph[node].size();
  }
  std::vector<std::array<Adjacency, 2>> parts(threads);
  in_parallel(threads, [&](std::uint32_t part) {
    std::array<Adjacency, 2> own;
    // The first part has room for the others to join it.
    const std::uint32_t shares = part == 0 ? 1 : threads;
    for (const int side : {0, 1}) {
      own[side].starts.reserve(halves[side].nodes.size() / shares + 1);
      own[side].items.reserve(arcs[side] / shares);
    }
    const auto [first, last] = rows_of(graph, part, threads);
    for (NodeId node = first; node < last; ++node) {
      Adjacency& half = own[sides[node]];
      for (const NodeId neighbour : graph[node]) {
        if (sides[neighbour] == sides[node]) half.items.push_back(index_of[neighbour]);
      }
      half.end_row();
    }
    parts[part] = std::move(own);
  });
  for (const int side : {0, 1}) {
    Adjacency& half = halves[side].graph.adjacency;
    half = std::move(parts.front()[side]);
    for (std::uint32_t part = 1; part < threads; ++part) append_rows(half, parts[part][side]);
  }
}

/// Each of about log2(tiles) rounds of halving passes over every tile's nodes.
double effort(TileId tiles) {
  return tiles * std::log2(tiles);
}

/// The pieces that wait for a thread.
class Backlog {
 public:
  void add(Piece piece) {
    const std::scoped_lock lock(mutex_);
    waiting_.push_back(std::move(piece));
    ++unfinished_;
    changed_.notify_one();
  }

  /// Waits for a piece, and gives the largest, so that only small ones are left to even out the end.
  /// Gives nothing once all are finished or the work is abandoned.
  std::optional<Piece> take() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !waiting_.empty() || unfinished_ == 0 || is_abandoned_; });
    if (waiting_.empty() || is_abandoned_) return std::nullopt;
    const auto largest = std::ranges::max_element(waiting_, {}, &Piece::tiles);
    Piece piece = std::move(*largest);
    waiting_.erase(largest);
    return piece;
  }

  /// A piece that was taken will add no more.
  void finish_one() {
    const std::scoped_lock lock(mutex_);
    if (--unfinished_ == 0) changed_.notify_all();
  }

  void abandon() {
    const std::scoped_lock lock(mutex_);
    is_abandoned_ = true;
    changed_.notify_all();
  }

  [[nodiscard]] bool is_abandoned() const { return is_abandoned_; }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Piece> waiting_;
  std::size_t unfinished_ = 0;
  std::atomic<bool> is_abandoned_ = false;
};

/// The way from the whole graph down to tiles. A piece's halves depend on that piece alone, so any thread may
/// take any piece at any time.
class Descent {
 public:
  Descent(TileId tiles, std::uint32_t tile_size, const Halving& first_half, const StageProgress& progress,
          std::uint32_t threads)
      : tiles_(tiles),
        tile_size_(tile_size),
        first_half_(first_half),
        progress_(progress),
        threads_(threads) {}

  std::vector<TileId> run(Adjacency graph) && {
    const Pulse pulse = [this] { report(); };
    tile_of_.resize(graph.size());
    // Nothing can go on beside the first halving. Here it also reuses the memory that this thread has freed.
    for (Piece& half : halve(whole(std::move(graph), tiles_, threads_, pulse), pulse))
      backlog_.add(std::move(half));
    if (threads_ == 1 || !work_on_threads()) work(pulse);
    return std::move(tile_of_);
  }

 private:
  /// Unwinds a thread whose work is no longer wanted.
  struct Abandoned {};

  /// The calling thread only watches, so that neither progress nor a SIGTERM waits for a long pass.
  /// Returns false if the system has no thread to give.
  bool work_on_threads() {
    constexpr std::chrono::milliseconds kWatchPeriod{20};
    std::packaged_task<void()> task(
        [this] { in_parallel(threads_, [this](std::uint32_t /*part*/) { work_until_any_fails(); }); });
    std::future<void> done = task.get_future();
    const TerminationHold hold;
    std::jthread thread;
    try {
      thread = std::jthread(std::move(task));
    } catch (const std::system_error&) {
      return false;
    }
    try {
      do {
        hold.let_in();
        report();
      } while (done.wait_for(kWatchPeriod) == std::future_status::timeout);
    } catch (...) {
      backlog_.abandon();
      throw;
    }
    done.get();
    return true;
  }

  void work_until_any_fails() {
    try {
      work([this] {
        if (backlog_.is_abandoned()) throw Abandoned();
      });
    } catch (const Abandoned&) {
      // The thread that failed tells why.
    } catch (...) {
      backlog_.abandon();
      throw;
    }
  }

  void work(const Pulse& pulse) {
    while (std::optional<Piece> taken = backlog_.take()) {
      std::vector<Piece> own;
      own.push_back(std::move(*taken));
      while (!own.empty()) {
        const Piece piece = std::move(own.back());
        own.pop_back();
        if (piece.tiles == 1) {
          for (const NodeId node : piece.nodes) tile_of_[node] = piece.first_tile;
          continue;
        }
        for (Piece& half : halve(piece, pulse)) {
          if (is_worth_sharing(half)) {
            backlog_.add(std::move(half));
          } else {
            own.push_back(std::move(half));
          }
        }
      }
      backlog_.finish_one();
    }
  }

  /// A thread keeps the small pieces, which are in its cache.
  [[nodiscard]] bool is_worth_sharing(const Piece& piece) const {
    constexpr std::uint32_t kPiecesForThread = 64;
    return threads_ > 1 && piece.tiles > tiles_ / (kPiecesForThread * threads_);
  }

  std::array<Piece, 2> halve(const Piece& piece, const Pulse& pulse) {
    std::array<Piece, 2> halves;
    halves[0].first_tile = piece.first_tile;
    halves[0].tiles = first_half_(piece.first_tile, piece.tiles);
    halves[1].first_tile = piece.first_tile + halves[0].tiles;
    halves[1].tiles = piece.tiles - halves[0].tiles;
    const Capacities capacities{std::uint64_t{halves[0].tiles} * tile_size_,
                                std::uint64_t{halves[1].tiles} * tile_size_};
    // Near the root there are fewer pieces than threads, so each piece has its share of them for its passes.
    const auto share = static_cast<std::uint32_t>(std::lround(1.0 * threads_ * piece.tiles / tiles_));
    const std::uint32_t threads = threads_for(piece.graph.size(), share);
    share_out(piece, bisect(piece.graph, capacities, threads, pulse), threads, halves);
    effort_spent_ += effort(piece.tiles) - effort(halves[0].tiles) - effort(halves[1].tiles);
    return halves;
  }

  void report() const {
    if (progress_) progress_(kPlacingStage, std::min(effort_spent_ / effort(tiles_), 1.0));
  }

  TileId tiles_;
  std::uint32_t tile_size_;
  const Halving& first_half_;
  const StageProgress& progress_;
  std::uint32_t threads_;
  Backlog backlog_;
  std::atomic<double> effort_spent_ = 0;
  std::vector<TileId> tile_of_;
};

}  // namespace

std::vector<TileId> partition_down_tree(Adjacency graph, TileId tiles, std::uint32_t tile_size,
                                        const Halving& first_half, const StageProgress& progress,
                                        std::uint32_t threads) {
  return Descent(tiles, tile_size, first_half, progress, threads).run(std::move(graph));
}

}  // namespace oscillon
