#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "io/trace/trace_manifest.hpp"
#include "model/containers/id_index.hpp"
#include "model/record.hpp"
#include "problems/goals/standing.hpp"
#include "router/figures/tally.hpp"

namespace oscillon {

/// Writes one rank's parts of a trace, applying the settings' filters, in about two megabytes of memory.
/// Records come in model order, and from the cycles since the last close_parts. After a throw, destroy it:
/// that removes the parts that were not closed.
class TraceWriter {
 public:
  /// `begin` is 0, or the cycle from which the run resumes. No file is made until it has a row.
  TraceWriter(std::filesystem::path folder, TraceSettings settings, std::uint32_t rank, std::uint32_t ranks,
              Cycle begin);
  TraceWriter(const TraceWriter&) = delete;
  TraceWriter& operator=(const TraceWriter&) = delete;
  ~TraceWriter();

  /// Before anything else: this rank's variables, and the cost at `begin`. A recording that starts later
  /// follows them until then, and stores where they stood.
  void start_values(const Holding& own, std::optional<std::int64_t> cost);
  /// Every change of those variables, filtered out or not.
  void add_values(std::span<const Record> changes);
  /// This rank's rows of the cost curve up to `now`, and the cost then. Nothing if there is no cost.
  void add_costs(std::span<const CostAt> curve, CostAt now);
  /// A sample of this rank's recorded nodes as a cycle starts, which are the same each time.
  void add_phases(Cycle cycle, std::span<const NodePhase> phases);

  /// The emissions of this rank's nodes. Does nothing below the level `events`.
  void add_events(std::span<const Record> emissions);
  /// The packets that this rank settled, sorted. Does nothing below the level `packets`.
  void add_packets(std::span<const PacketRecord> packets);

  /// Puts the open parts on the disk, if there are any. Every rank calls it at the same cycles.
  std::vector<TracePart> close_parts(Cycle end);

 private:
  class Part;
  class ValuesPart;
  class EventsPart;
  class PacketsPart;

  [[nodiscard]] bool records_at(Time time) const { return from_ps_ <= time && time < to_ps_; }
  ValuesPart& values_part();
  void store_baseline();

  std::filesystem::path folder_;
  TraceSettings settings_;
  std::uint32_t rank_;
  std::uint32_t ranks_;
  Cycle begin_;
  Time from_ps_;
  Time to_ps_;

  struct Baseline {
    IdIndex variables;
    std::vector<Value> values;
    std::optional<std::int64_t> cost;
  };
  bool has_cost_ = false;
  /// Until the start of the recording is stored.
  std::optional<Baseline> baseline_;

  std::unique_ptr<ValuesPart> values_;
  std::unique_ptr<EventsPart> events_;
  std::unique_ptr<PacketsPart> packets_;
};

}  // namespace oscillon
