#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/clock/clockwork.hpp"
#include "model/clock/coupled_array.hpp"
#include "model/containers/jagged.hpp"

namespace oscillon {

/// The clocks of some tiles. Tiles and nodes are numbered in the order of adding.
///
/// Ticks depend on no event, so a cycle's can be planned before its steps. Coupled clocks must be, in every
/// cycle, since they run on together while their nodes sleep. Others may instead each be asked when needed.
class ClockBank {
 public:
  /// By node: its ticks in one cycle, rising.
  struct Plan : Jagged<Time> {
    /// So many items follow the last row.
    static constexpr std::uint32_t kPadding = 2;

    /// Calls visit(time, is_real) for a node's ticks, and at least twice. Most have up to two, and a branch
    /// on their number would be mispredicted.
    void visit_padded(std::size_t node, const auto& visit) const {
      const Time* times = items.data() + starts[node];
      const std::uint32_t count = starts[node + 1] - starts[node];
      visit(times[0], count > 0);
      visit(times[1], count > 1);
      for (std::uint32_t tick = kPadding; tick < count; ++tick) visit(times[tick], true);
    }
  };

  explicit ClockBank(const Oscillators& oscillators) : clockwork_(oscillators) {}

  /// Roughly, with its share of a plan.
  static double bytes_for_a_node(const OscillatorOptions& options);

  void reserve(std::size_t nodes) { clocks_.reserve(nodes); }
  void add_tile(std::span<const NodeId> nodes, std::span<const Oscillator> oscillators);

  [[nodiscard]] bool are_coupled() const { return clockwork_.couples(); }
  /// Moves all clocks on to the end of the next cycle.
  const Plan& plan_next_cycle();
  [[nodiscard]] const Plan& plan() const { return plan_; }
  /// A node's first tick at `time` or later. For each node, the times asked for must not fall. Coupled
  /// clocks know only the planned cycle, and give kNever past it; others must not be planned.
  Time first_tick_from(std::size_t node, Time time);
  void prefetch(std::size_t node) const;

  // Each is for the start of a cycle that is not planned yet.
  /// As TileState::clocks.
  [[nodiscard]] std::vector<std::int64_t> save(std::size_t tile, Cycle cycle);
  void restore(std::size_t tile, Cycle cycle, std::span<const std::int64_t> words);
  /// Appends those of the nodes that are wanted.
  void add_phases(Cycle cycle, const std::function<bool(NodeId)>& is_wanted, std::vector<NodePhase>& phases);

 private:
  [[nodiscard]] std::span<ClockState> clocks_on(std::size_t tile);
  void plan_singly(Time end);
  void plan_coupled(std::span<ClockState> clocks, Time start, Time end);

  Clockwork clockwork_;
  std::vector<ClockState> clocks_;
  std::vector<std::size_t> tile_starts_{0};
  Cycle next_cycle_ = 0;
  Plan plan_;
  CoupledArray array_;
};

}  // namespace oscillon
