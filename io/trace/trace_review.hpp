#pragma once

#include <cstdint>
#include <optional>

#include "io/trace/trace.hpp"

// What `trace summary` and `trace diff` report.

namespace oscillon {

struct TraceSummary {
  std::uint64_t value_rows = 0;
  std::uint64_t event_rows = 0;
  std::uint64_t packet_rows = 0;
  std::uint64_t cost_rows = 0;
  /// The sizes of the parts' files.
  std::uint64_t value_bytes = 0;
  std::uint64_t event_bytes = 0;
  std::uint64_t packet_bytes = 0;
  /// Over the recorded cycles. A network of table nodes has none.
  std::optional<std::int64_t> first_cost;
  std::optional<std::int64_t> least_cost;
  std::optional<std::int64_t> last_cost;
};

/// Reads the cost curve, and checks each part's row count and fingerprint, but does not read the rows.
TraceSummary summarize(const Trace& trace);

/// Reads every chunk of every file, and throws at the first that is damaged.
void verify(const Trace& trace);

struct TraceComparison {
  /// Events if both traces have them, otherwise values.
  TraceLevel table = TraceLevel::kValues;
  /// The times and nodes that both were set to record. Without any, nothing was compared.
  std::optional<TraceQuery> scope;
  /// How many rows agree before the first difference, or in all.
  std::uint64_t equal_rows = 0;
  /// The rows that differ. A trace that has ended there has none.
  std::optional<TraceRow> left;
  std::optional<TraceRow> right;

  [[nodiscard]] bool same() const { return !left && !right; }
};

/// Compares the rows that both were set to record, whatever the ranks and checkpoints with which each trace
/// was written.
TraceComparison compare(const Trace& left, const Trace& right);

}  // namespace oscillon
