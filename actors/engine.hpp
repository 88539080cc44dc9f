#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "actors/cascade_budget.hpp"
#include "model/record.hpp"
#include "model/rule_book.hpp"
#include "model/stimulus.hpp"
#include "model/tile.hpp"
#include "model/tile_state.hpp"
#include "router/figures/tally.hpp"
#include "router/flights.hpp"

namespace oscillon {

/// All that decides a run, apart from the tiles' contents and the start values.
struct Model {
  const RuleBook& rules;
  const NetworkShape& shape;
  Oscillators oscillators;
  Flights flights;
  /// The random bits with which each node starts.
  RandomStream start_states;
  /// Multiplies every tile's cascade budget.
  std::uint64_t budget_factor = 1;
  /// Whether any cycle may be asked for its packets. It changes only how they are counted.
  bool may_log_packets = false;

  /// If not, it is enough to know how often each outlet was used.
  [[nodiscard]] bool fabric_sees_each_event() const {
    const FabricMap& map = flights.map();
    return map.is_rate_limited() || map.is_lossy() || (may_log_packets && !map.links().empty());
  }

  /// By place.
  [[nodiscard]] std::vector<Oscillator> oscillators_on(const Tile& tile) const;
};

/// Takes packets in sorted order, while a cycle runs. It must not throw.
using PacketSink = std::function<void(std::span<const PacketRecord>)>;

/// What one rank's nodes did in a cycle.
struct CycleLog {
  /// By thread: changes of a variable's value, in order of time, and each variable's in model order.
  std::vector<std::vector<Record>> changes;
  /// Emissions in model order, if they were asked for.
  std::vector<Record> emissions;
  /// The packets whose fate was settled, sorted, if they were asked for; but for those that a sink has had.
  std::vector<PacketRecord> packets;
  std::optional<Runaway> runaway;

  void clear() {
    for (std::vector<Record>& own : changes) own.clear();
    emissions.clear();
    packets.clear();
    runaway.reset();
  }

  /// A large cycle has tens of millions of packets, so about this many are handed over at a time.
  static constexpr std::size_t kPacketsHeld = std::size_t{1} << 16;
  /// Gives the sink those that were settled before `now`, which must all be here, if there are enough.
  void release_packets(Time now, const PacketSink& sink);
};

struct CycleOrders {
  /// Each node takes those that reach it in this order, at the start of the cycle.
  std::span<const Stimulus> stimuli = {};
  bool log_emissions = false;
  bool log_packets = false;
  /// It may be empty.
  PacketSink take_packets = {};
};

/// One rank's share of a running network. Every rank calls `start`, `run_cycle` and `fabric_tally`
/// together.
class Engine {
 public:
  virtual ~Engine() = default;

  /// The variables on this rank.
  [[nodiscard]] virtual std::vector<NodeId> variables() const = 0;
  /// Starts at time 0, with a value for each of variables().
  virtual void start(std::span<const Value> values) = 0;
  /// Starts at a later cycle instead, asking for each of this rank's tiles in rising order.
  virtual void restore(Cycle cycle, const std::function<TileState(TileId)>& state_of) = 0;

  /// Runs the next cycle, and replaces the log's contents.
  virtual void run_cycle(const CycleOrders& orders, CycleLog& log) = 0;

  /// Since the start or the restore. Counts only add up over all ranks.
  [[nodiscard]] virtual EventCounts counts() const = 0;
  /// A cheaper count, for showing progress.
  [[nodiscard]] virtual std::uint64_t delivered_roughly() const { return counts().delivered; }
  virtual SparseTally fabric_tally(bool with_tables) = 0;
  /// Events sent from this rank to another: one for each worker there that has a target.
  [[nodiscard]] virtual std::uint64_t events_to_other_ranks() const = 0;
  /// Hands over each of this rank's tiles in rising order.
  virtual void save(const std::function<void(TileId, const TileState&)>& keep) = 0;
  /// Those of this rank's nodes that are wanted, tile by tile. Only for oscillators whose phases wander.
  virtual std::vector<NodePhase> phases(const std::function<bool(NodeId)>& is_wanted) = 0;
};

}  // namespace oscillon
