#include "io/trace/trace.hpp"

#include <utility>

#include "io/trace/trace_layout.hpp"

namespace oscillon {
namespace {

TraceState read_state(const hdf5::FileReader& file, NodeId variables) {
  TraceState state{file.read<Value>("state/value", variables), std::nullopt};
  const auto cost = file.read<std::int64_t>("state/cost");
  if (!cost.empty()) state.cost = cost.front();
  return state;
}

}  // namespace

Trace::Trace(std::filesystem::path folder)
    : folder_(std::move(folder)), manifest_(read_manifest(folder_)), network_(folder_ / kNetworkFileName) {
  for (const TracePart& part : manifest_.parts) hdf5::require_part_present(folder_, part);
  if (manifest_.has_fabric()) hdf5::require_fabric_present(folder_, manifest_);
}

std::optional<TraceState> Trace::first_state() const {
  const NodeId variables = network_.shape().variables;
  const Cycle from = settings().from;
  if (from == 0)
    return read_state(hdf5::FileReader(folder_ / hdf5::kStartFileName, hdf5::kStartKind), variables);
  for (const TracePart& part : manifest_.parts) {
    if (part.holds == TraceLevel::kValues && part.begin <= from && from < part.end) {
      return read_state(*hdf5::open_part(folder_, part), variables);
    }
  }
  return std::nullopt;
}

void Trace::for_each_cost(const std::function<void(Time, std::int64_t)>& visit) const {
  for (const TracePart& part : manifest_.parts) {
    if (part.holds != TraceLevel::kValues) continue;
    const auto file = hdf5::open_part(folder_, part);
    hdf5::ColumnReader<Time> time_column(*file, "cost/time_ps");
    hdf5::ColumnReader<std::int64_t> cost_column(*file, "cost/cost", time_column.rows());
    for (std::uint64_t first = 0; first < time_column.rows(); first += hdf5::kChunkRows) {
      const std::uint64_t count = std::min(hdf5::kChunkRows, time_column.rows() - first);
      const auto times = time_column.read(first, count);
      const auto costs = cost_column.read(first, count);
      for (std::size_t i = 0; i < count; ++i) visit(times[i], costs[i]);
    }
  }
}

}  // namespace oscillon
