#include "io/trace/trace_review.hpp"

#include <algorithm>

#include "io/trace/trace_fabric.hpp"
#include "io/trace/trace_layout.hpp"
#include "problems/kind.hpp"

namespace oscillon {
namespace {

template <class T>
void read_through(const hdf5::FileReader& file, const std::string& name) {
  hdf5::ColumnReader<T> column(file, name);
  for (std::uint64_t row = 0; row < column.rows(); row += hdf5::kChunkRows) column.read(row, 1);
}

void verify_phases(const Trace& trace) {
  for (const TracePart& part : trace.manifest().parts) {
    if (part.holds != TraceLevel::kValues) continue;
    const auto file = hdf5::open_part(trace.folder(), part);
    if (!file->has("phase_samples")) continue;
    const std::size_t samples = file->read<Cycle>("phases/cycle", file->integer("phase_samples")).size();
    hdf5::ColumnReader<std::int64_t>(*file, "phases/phase")
        .require_rows(samples * file->read<NodeId>("phases/node").size());
    read_through<std::int64_t>(*file, "phases/phase");
  }
}

void verify_fabric(const Trace& trace) {
  read_trace_fabric(trace);
  const auto file = hdf5::open_fabric(trace.folder(), trace.manifest());
  read_through<std::uint8_t>(*file, "links/wraps");
  read_through<std::uint64_t>(*file, "latencies/count");
  read_through<Time>(*file, "latencies/most_ps");
  read_through<double>(*file, "latencies/mean_ps");
  if (file->integer("format_version") == 1) return;
  for (const std::string name : {"topology", "members", "width", "height"})
    read_through<std::uint32_t>(*file, "tiers/" + name);
  read_through<std::uint8_t>(*file, "tiers/joins_edges");
  for (const std::string name : {"links", "lookups", "nodes", "static"})
    read_through<double>(*file, "energy/" + name);
  if (file->integer("interval_cycles") > 0) read_through<double>(*file, "intervals/peak_load");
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
    // The parts of values are opened below, for the cost.
    if (part.holds != TraceLevel::kValues) hdf5::open_part(trace.folder(), part);
    const auto table = static_cast<std::size_t>(part.holds);
    *std::array{&summary.value_rows, &summary.event_rows, &summary.packet_rows}.at(table) += part.rows;
    *std::array{&summary.value_bytes, &summary.event_bytes, &summary.packet_bytes}.at(table) += part.bytes;
  }
  if (const auto state = trace.first_state()) summary.first_cost = state->cost;
  if (trace.network().problem_kind().facts().costs == ProblemKind::Costs::kFromFirstAnswer &&
      summary.first_cost == 0)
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
  static_cast<void>(network.additions());
  static_cast<void>(network.outline());
  for (TileId id = 0; id < network.shape().tile_count(); ++id) static_cast<void>(network.tile(id));

  const hdf5::FileReader start(trace.folder() / hdf5::kStartFileName, hdf5::kStartKind);
  read_through<TileId>(start, "nodes/tile");
  read_through<double>(start, "nodes/period_ps");
  read_through<double>(start, "nodes/phase_ps");
  read_through<Value>(start, "state/value");
  read_through<std::int64_t>(start, "state/cost");

  summarize(trace);
  for (const TraceLevel table : {TraceLevel::kValues, TraceLevel::kEvents}) {
    if (table > trace.settings().level) break;
    TraceCursor cursor(trace, table);
    while (cursor.next()) continue;
  }
  if (trace.settings().level == TraceLevel::kPackets) {
    PacketCursor cursor(trace);
    while (cursor.next()) continue;
  }
  if (trace.settings().phase_interval > 0) verify_phases(trace);
  if (trace.manifest().has_fabric()) verify_fabric(trace);
}

TraceComparison compare(const Trace& left, const Trace& right) {
  TraceComparison result;
  result.table = std::min({left.settings().level, right.settings().level, TraceLevel::kEvents});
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
