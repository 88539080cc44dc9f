#pragma once

#include <array>
#include <deque>

#include "io/trace/trace.hpp"
#include "io/trace/trace_folder.hpp"
#include "io/trace/trace_start.hpp"
#include "io/trace/trace_writer.hpp"
#include "problems/sat/cnf.hpp"
#include "tests/hdf5/samples.hpp"
#include "tests/support/scratch.hpp"

namespace oscillon::testing {

/// A made-up run, full of ties, that writes a trace and knows what it should hold. Each record is both an
/// emission and a value change, and the cost is the sum of the values.
class SampleRun {
 public:
  static constexpr TileId kTiles = 150;
  static constexpr Time kCyclePs = 100;

  explicit SampleRun(int rows_in_cycle, const Problem& problem = Cnf{}, NodeId nodes = 2 * kTiles)
      : rows_in_cycle_(rows_in_cycle), nodes_(nodes) {
    manifest.settings.level = TraceLevel::kEvents;
    manifest.settings.cycle_ps = kCyclePs;
    write_network_file(folder / kNetworkFileName, problem, sample_network(nodes, std::min(nodes, kTiles)),
                       "{}");
    TraceStartWriter start(folder);
    for (NodeId node = 0; node < nodes; ++node)
      start.add_nodes(std::array{NodeStart{node % kTiles, 100.5, node / 4.0}});
    start.add_values(state_at(0).values);
    start.commit(0);
  }

  [[nodiscard]] std::vector<Record> records_of(Cycle cycle) const {
    std::vector<Record> records;
    for (int row = 0; row < rows_in_cycle_; ++row) {
      const auto draw = [key = subdraw(cycle * 1000 + rows_in_cycle_, row)](int which, std::uint64_t bound) {
        return static_cast<std::uint32_t>(subdraw(key, which) % bound);
      };
      const NodeId node = draw(0, nodes_);
      const TileId tile = node % kTiles;
      Step step{cycle * kCyclePs + Time{10} * draw(1, 10), StepKind{draw(2, 3)}, tile + kTiles * draw(3, 2),
                0, tile};
      if (step.kind == StepKind::kArrival) step = {step.time, step.kind, draw(3, 2), draw(4, 2), tile};
      records.push_back({step, node, draw(5, 3)});
    }
    std::ranges::stable_sort(records, {}, &Record::step);
    return records;
  }

  [[nodiscard]] TraceState state_at(Cycle cycle) const {
    TraceState state{std::vector<Value>(nodes_), 0};
    for (Cycle before = 0; before < cycle; ++before) apply(records_of(before), state);
    return state;
  }

  [[nodiscard]] Holding holding_at(Cycle cycle, std::uint32_t rank = 0, std::uint32_t ranks = 1) const {
    const TraceState state = state_at(cycle);
    Holding own;
    for (NodeId node = nodes_; node-- > 0;) {
      if (node % kTiles % ranks == rank) own.append({{node}, {state.values[node]}});
    }
    return own;
  }

  /// Runs on from the manifest's end, and commits at each of the stops.
  void advance(std::uint32_t ranks, const std::vector<Cycle>& stops) {
    std::deque<TraceWriter> writers;
    for (std::uint32_t rank = 0; rank < ranks; ++rank) {
      writers.emplace_back(folder, manifest.settings, rank, ranks, manifest.end);
      writers.back().start_values(holding_at(manifest.end, rank, ranks), state_at(manifest.end).cost);
    }
    for (const Cycle stop : stops) {
      for (; manifest.end < stop; ++manifest.end) {
        for (const Record& record : records_of(manifest.end)) {
          writers[record.step.tile % ranks].add_values({&record, 1});
          writers[record.step.tile % ranks].add_events({&record, 1});
        }
        const Time end = (manifest.end + 1) * kCyclePs;
        std::vector<std::vector<CostAt>> curves(ranks);
        for (const auto& [time, cost] : expected_costs(manifest.end + 1, {end - kCyclePs, end, {}}))
          curves[time / 10 % ranks].push_back({time, cost});
        const CostAt now{end - 1, state_at(manifest.end + 1).cost.value()};
        for (std::uint32_t rank = 0; rank < ranks; ++rank) writers[rank].add_costs(curves[rank], now);
      }
      for (TraceWriter& writer : writers) {
        for (const TracePart& part : writer.close_parts(stop)) manifest.parts.push_back(part);
      }
      commit_manifest(folder, manifest);
    }
  }

  [[nodiscard]] std::vector<TraceRow> expected_rows(Cycle end, const TraceQuery& query) const {
    std::vector<TraceRow> rows;
    for (Cycle cycle = 0; cycle < end; ++cycle) {
      for (const auto& [step, node, what] : records_of(cycle)) {
        if (query.from <= step.time && step.time < query.to && query.nodes.passes(node)) {
          rows.push_back({step.time, node, what});
        }
      }
    }
    return rows;
  }

  [[nodiscard]] std::vector<std::pair<Time, std::int64_t>> expected_costs(Cycle end,
                                                                          const TraceQuery& query) const {
    std::map<Time, std::int64_t> cost_at_end_of;
    TraceState state = state_at(0);
    for (Cycle cycle = 0; cycle < end; ++cycle) {
      for (const Record& record : records_of(cycle))
        cost_at_end_of[record.step.time] = apply({record}, state)[0];
    }
    std::vector<std::pair<Time, std::int64_t>> changes;
    std::int64_t before = 0;
    for (const auto& [time, cost] : cost_at_end_of) {
      if (cost != before && query.from <= time && time < query.to) changes.emplace_back(time, cost);
      before = cost;
    }
    return changes;
  }

  const Scratch scratch;
  const std::filesystem::path folder = scratch / "";
  TraceManifest manifest;

 private:
  /// Returns the cost after each.
  static std::vector<std::int64_t> apply(const std::vector<Record>& records, TraceState& state) {
    std::vector<std::int64_t> costs;
    for (const Record& record : records) {
      *state.cost += std::int64_t{record.what} - std::exchange(state.values[record.node], record.what);
      costs.push_back(*state.cost);
    }
    return costs;
  }

  int rows_in_cycle_;
  NodeId nodes_;
};

}  // namespace oscillon::testing
