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
  std::optional<TraceState> state;
  std::uint64_t rows = 0;
  for (const TracePart& part : manifest_.parts) {
    if (part.holds != TraceLevel::kValues || from < part.begin || part.end <= from) continue;
    const auto file = hdf5::open_part(folder_, part);
    if (!hdf5::is_one_of_several(*file)) return read_state(*file, variables);
    // A rank without variables may still have rows of the cost.
    if (!file->has("state_rows")) continue;
    const auto nodes = file->read<NodeId>("state/node", file->integer("state_rows"));
    const TraceState own = read_state(*file, static_cast<NodeId>(nodes.size()));
    if (!state) state = {std::vector<Value>(variables), own.cost};
    for (std::size_t row = 0; row < nodes.size(); ++row) {
      file->require(nodes[row] < variables, "a variable is out of range");
      state->values[nodes[row]] = own.values[row];
    }
    rows += nodes.size();
  }
  if (state && rows != variables)
    hdf5::throw_damaged(folder_ / hdf5::kManifestFileName,
                        "its parts do not have one first value for each variable");
  return state;
}

}  // namespace oscillon
