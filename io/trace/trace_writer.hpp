#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "io/trace/trace_manifest.hpp"
#include "model/record.hpp"
#include "router/figures/tally.hpp"

namespace oscillon {

/// Writes one rank's parts of a trace, applying the settings' filters, in about two megabytes of memory.
/// Records come in model order, and from the cycles since the last close_parts. After a throw, destroy it:
/// that removes the parts that were not closed.
class TraceWriter {
 public:
  /// `begin` is 0, or the cycle from which the run resumes. No file is made until it has a row.
  TraceWriter(std::filesystem::path folder, TraceSettings settings, std::uint32_t rank, Cycle begin);
  TraceWriter(const TraceWriter&) = delete;
  TraceWriter& operator=(const TraceWriter&) = delete;
  ~TraceWriter();

  /// Rank 0, before anything else: the variables' values and the cost at `begin`. A recording that starts
  /// later follows them until then, and stores where they stood.
  void start_values(std::span<const Value> values, std::optional<std::int64_t> cost);
  /// Rank 0: every value change, filtered out or not. `cost_after_each` is empty where there is no cost.
  void add_values(std::span<const Record> changes, std::span<const std::int64_t> cost_after_each);
  /// Rank 0: a new cost without a value change, as when constraints are added.
  void add_cost(Time time, std::int64_t cost);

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
  void settle_cost();
  void store_baseline();

  std::filesystem::path folder_;
  TraceSettings settings_;
  std::uint32_t rank_;
  Cycle begin_;
  Time from_ps_;
  Time to_ps_;

  bool started_ = false;
  /// The variables' values, while the start of the recording is still ahead.
  std::optional<std::vector<Value>> baseline_;
  /// The cost so far in the picosecond cost_time_, and at the end of the one before.
  Time cost_time_ = 0;
  std::optional<std::int64_t> cost_;
  std::optional<std::int64_t> settled_cost_;

  std::unique_ptr<ValuesPart> values_;
  std::unique_ptr<EventsPart> events_;
  std::unique_ptr<PacketsPart> packets_;
};

}  // namespace oscillon
