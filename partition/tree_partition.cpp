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
#include "partition/grid_descent.hpp"
#include "partition/metis_call.hpp"

namespace oscillon {
namespace {

using Pulse = std::function<void()>;

/// Renumbers the nodes so that neighbours lie close in memory, which every later pass gains by.
Piece whole(Adjacency&& graph, TileId tiles, std::uint32_t threads, const Pulse& pulse) {
  constexpr std::uint32_t kNodesInCache = 2048;
  const Adjacency by_id = std::move(graph);
  Piece piece;
  piece.block = {0, tiles};
  pulse();
  piece.nodes = breadth_first_order(
      by_id, [](std::size_t position) { return (position / kNodesInCache + 1) * kNodesInCache; });
  pulse();
  piece.graph.adjacency = renumbered(by_id, piece.nodes, threads);
  return piece;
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
    const auto largest =
        std::ranges::max_element(waiting_, {}, [](const Piece& piece) { return piece.nodes.size(); });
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

/// The way from the whole graph down to tiles. What becomes of a piece here depends on that piece alone, so
/// any thread may take any piece at any time.
class Descent {
 public:
  Descent(const Site& site, const StageProgress& progress, std::uint32_t threads)
      : site_(site), progress_(progress), threads_(threads) {}

  std::vector<TileId> run(Adjacency graph) && {
    const Pulse pulse = [this] { report(); };
    tile_of_.resize(graph.size());
    begin(whole(std::move(graph), site_.room.tiles(), threads_, pulse), pulse);
    if (threads_ > 1 && work_on_threads()) return std::move(tile_of_);
    // Only this thread may report.
    threads_ = 1;
    work(pulse);
    return std::move(tile_of_);
  }

 private:
  /// Unwinds a thread whose work is no longer wanted.
  struct Abandoned {};

  void begin(Piece piece, const Pulse& pulse) {
    narrow(piece);
    if (is_on_grid(piece.block, site_.floor)) return backlog_.add(std::move(piece));
    // Nothing can go on beside the first halving. Here it also reuses the memory that this thread has freed.
    for (Piece& half : halve(piece, {}, threads_, pulse)) backlog_.add(std::move(half));
  }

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
        Piece piece = std::move(own.back());
        own.pop_back();
        if (piece.tiles() == 1) {
          for (const NodeId node : piece.nodes) tile_of_[node] = piece.block.first;
          continue;
        }
        for (Piece& part : divide(std::move(piece), pulse)) {
          if (is_worth_sharing(part)) {
            backlog_.add(std::move(part));
          } else {
            own.push_back(std::move(part));
          }
        }
      }
      backlog_.finish_one();
    }
  }

  /// A thread keeps the small pieces, which are in its cache.
  [[nodiscard]] bool is_worth_sharing(const Piece& piece) const {
    constexpr std::uint32_t kPiecesForThread = 64;
    return threads_ > 1 && piece.nodes.size() * kPiecesForThread * threads_ > tile_of_.size();
  }

  /// Into pieces that do not matter to each other.
  std::vector<Piece> divide(Piece piece, const Pulse& pulse) {
    // Near the root there are fewer pieces than threads, so each piece has its share of them.
    const auto threads =
        static_cast<std::uint32_t>((piece.nodes.size() * threads_ + tile_of_.size() / 2) / tile_of_.size());
    if (is_on_grid(piece.block, site_.floor)) {
      return descend_grid(std::move(piece), site_.floor, threads,
                          [&](const Piece& part, const Pulls& pulls, std::uint32_t share) {
                            return halve(part, pulls, share, pulse);
                          });
    }
    std::array<Piece, 2> halves = halve(piece, {}, threads, pulse);
    return {std::make_move_iterator(halves.begin()), std::make_move_iterator(halves.end())};
  }

  /// Leaves out each half of its block that has no room.
  void narrow(Piece& piece) const {
    for (TileRange& block = piece.block; piece.tiles() > 1;) {
      const TileId middle = block.first + site_.first_half(block);
      if (site_.room.in({block.first, middle}) == 0) {
        block.first = middle;
      } else if (site_.room.in({middle, block.last}) == 0) {
        block.last = middle;
      } else {
        return;
      }
    }
  }

  std::array<Piece, 2> halve(const Piece& piece, const Pulls& pulls, std::uint32_t threads,
                             const Pulse& pulse) {
    const TileId middle = piece.block.first + site_.first_half(piece.block);
    std::array<Piece, 2> halves;
    halves[0].block = {piece.block.first, middle};
    halves[1].block = {middle, piece.block.last};
    const Capacities capacities{site_.room.in(halves[0].block), site_.room.in(halves[1].block)};
    threads = threads_for(piece.graph.size(), threads);
    share_out(piece, bisect(piece.graph, pulls, capacities, threads, pulse), threads, halves);
    for (Piece& half : halves) narrow(half);
    effort_spent_ += effort_for(piece.block) - effort_for(halves[0].block) - effort_for(halves[1].block);
    return halves;
  }

  /// Each of about log2(tiles) rounds of halving passes over every tile's nodes.
  [[nodiscard]] double effort_for(TileRange block) const {
    const TileId tiles = site_.room.open_tiles(block);
    return tiles * std::log2(tiles);
  }

  void report() const {
    if (progress_)
      progress_(kPlacingStage, std::min(effort_spent_ / effort_for({0, site_.room.tiles()}), 1.0));
  }

  Site site_;
  const StageProgress& progress_;
  std::uint32_t threads_;
  Backlog backlog_;
  std::atomic<double> effort_spent_ = 0;
  std::vector<TileId> tile_of_;
};

}  // namespace

std::vector<TileId> partition_down_tree(Adjacency graph, const Site& site, const StageProgress& progress,
                                        std::uint32_t threads) {
  return Descent(site, progress, threads).run(std::move(graph));
}

}  // namespace oscillon
