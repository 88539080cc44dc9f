#include "io/hdf5/trace_review.hpp"

#include <algorithm>

#include "io/hdf5/trace_layout.hpp"

namespace oscillon {
namespace {

template <class T>
void read_through(const hdf5::FileReader& file, const std::string& name) {
  hdf5::ColumnReader<T> column(file, name);
  for (std::uint64_t row = 0; row < column.rows(); row += hdf5::kChunkRows) column.read(row, 1);
}

std::optional<TraceQuery> common_scope(const TraceSettings& left, const TraceSettings& right) {
  const std::optional<NodeFilter> nodes = common_nodes(left.nodes, right.nodes);
  if (!nodes) return std::nullopt;
  TraceQuery scope{.nodes = *nodes};
  for (const TraceSettings* settings : {&left, &right}) {
    scope.from = std::max(scope.from, settings->time_of(settings->from));
    if (settings->to) scope.to = std::min(scope.to, settings->time_of(*settings->to));
  }
  if (scope.from >= scope.to) return std::nullopt;
  return scope;
}

}  // namespace

TraceSummary summarize(const Trace& trace) {
  TraceSummary summary;
  for (const TracePart& part : trace.manifest().parts) {
    const bool events = part.holds == TraceLevel::kEvents;
    // The parts of values are opened below, for the cost.
    if (events) hdf5::open_part(trace.folder(), part);
    (events ? summary.event_rows : summary.value_rows) += part.rows;
    (events ? summary.event_bytes : summary.value_bytes) += part.bytes;
  }
  if (const auto state = trace.first_state()) summary.first_cost = state->cost;
  // A TSP has no cost before its first tour.
  if (trace.network().problem_kind() == ProblemKind::kTsp && summary.first_cost == 0)
    summary.first_cost.reset();
  summary.least_cost = summary.last_cost = summary.first_cost;
  trace.for_each_cost([&](Time /*time*/, std::int64_t cost) {
    ++summary.cost_rows;
    summary.first_cost = summary.first_cost.value_or(cost);
    summary.least_cost = std::min(summary.least_cost.value_or(cost), cost);
    summary.last_cost = cost;
  });
  return summary;
}

void verify(const Trace& trace) {
  const NetworkFile& network = trace.network();
  static_cast<void>(network.problem());
  for (TileId id = 0; id < network.shape().tile_count(); ++id) static_cast<void>(network.tile(id));

  const hdf5::FileReader start(trace.folder() / hdf5::kStartFileName, hdf5::kStartKind);
  read_through<TileId>(start, "nodes/tile");
  read_through<double>(start, "nodes/period_ps");
  read_through<double>(start, "nodes/phase_ps");
  read_through<Value>(start, "state/value");
  read_through<std::int64_t>(start, "state/cost");

  summarize(trace);
  for (const TracePart& part : trace.manifest().parts) {
    if (part.holds != TraceLevel::kValues) continue;
    read_through<Time>(*hdf5::open_part(trace.folder(), part), "cost/index_ps");
  }
  for (const TraceLevel table : {TraceLevel::kValues, TraceLevel::kEvents}) {
    if (table > trace.settings().level) break;
    TraceCursor cursor(trace, table);
    while (cursor.next()) continue;
  }
}

TraceComparison compare(const Trace& left, const Trace& right) {
  TraceComparison result;
  result.table = std::min(left.settings().level, right.settings().level);
  result.scope = common_scope(left.settings(), right.settings());
  if (!result.scope) return result;
  TraceCursor left_rows(left, result.table, *result.scope);
  TraceCursor right_rows(right, result.table, *result.scope);
  for (;; ++result.equal_rows) {
    result.left = left_rows.next();
    result.right = right_rows.next();
    if (result.left != result.right || !result.left) return result;
  }
}

}  // namespace oscillon
