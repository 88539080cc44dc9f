#pragma once

#include <memory>
#include <optional>
#include <string>

#include "actors/engine.hpp"
#include "actors/transport/transport.hpp"
#include "model/reporting/timing.hpp"

namespace oscillon {
namespace realtime {
struct Wiring;
}

/// Runs one rank's share of a network on the wall clock, with an actor for each node and each router. It
/// has no cycles to stop between, so it is no Engine.
class RealtimeEngine {
 public:
  struct Orders {
    /// Left out, it is chosen so that the hosts keep up.
    std::optional<double> period_ms;
    unsigned threads = 1;
    /// For each rank; under 1 if ranks share a core.
    double cores = 1;
    Time end = kEndOfTime;
    bool log_emissions = false;
    /// The variables that no stimulus reaches, in rising order.
    std::vector<NodeId> spared = {};
  };

  struct Overload {
    double period_ms;
    std::uint64_t ticks;
    std::uint64_t missed_ticks;
    std::uint64_t shed;
    double period_that_would_do_ms;
  };

  /// What has happened since the last news.
  struct News {
    /// This rank's, in model order, if they were asked for.
    std::vector<Record> emissions;
    // The rest is for rank 0 alone, and covers all ranks.
    /// In order of time. No later news has one from before `until`.
    std::vector<Record> changes;
    Time until = 0;
    /// Since the start.
    std::uint64_t delivered = 0;
    std::optional<Overload> overload;
  };

  /// Of all ranks, on rank 0.
  struct Outcome {
    /// Every record is from before this.
    Time reached = 0;
    EventCounts events;
    std::uint64_t cross_rank_events = 0;
    Timing timing;
    std::optional<Overload> overload;
    std::optional<Runaway> runaway;
    /// The error of an actor, or the one given to fail(), if there was one.
    std::string failure;
  };

  /// Every rank makes one together, and calls start(), begin() and finish() so. Rank r gets tiles [bounds[r],
  /// bounds[r + 1]).
  RealtimeEngine(const Model& model, const TileSource& tiles, std::vector<TileId> bounds,
                 Transport& transport);
  RealtimeEngine(const RealtimeEngine&) = delete;
  RealtimeEngine& operator=(const RealtimeEngine&) = delete;
  ~RealtimeEngine();

  /// The variables on this rank.
  [[nodiscard]] std::vector<NodeId> variables() const;
  /// Takes a value for each of variables().
  void start(std::span<const Value> values);
  /// Once, after the start. It makes the actors, which are set going by the first call for news.
  void begin(const Orders& orders);

  /// Waits a millisecond at most, while the actors run on. Call it until the run has ended.
  News next_news();
  /// As Engine::phases(), at the start of any cycle. Those asked for must not fall.
  std::vector<NodePhase> phases(Cycle cycle, const std::function<bool(NodeId)>& is_wanted);
  /// Any rank may stop all.
  void halt();
  /// The same, with a failure for the outcome.
  void fail(const std::string& error);
  /// From rank 0: every variable that is not spared gets this input, from outside the fabric.
  void stimulate(Port input);
  /// Whether the last news has been given.
  [[nodiscard]] bool has_ended() const;
  Outcome finish();

 private:
  class Run;

  const Model& model_;
  Transport& transport_;
  std::unique_ptr<realtime::Wiring> wiring_;
  std::unique_ptr<Run> run_;
};

}  // namespace oscillon
