#include "io/trace/trace_start.hpp"

#include "io/network/network_file.hpp"
#include "io/trace/trace_layout.hpp"

namespace oscillon {

TraceStartWriter::TraceStartWriter(const std::filesystem::path& folder)
    : file_(folder / hdf5::kStartFileName, hdf5::kStartKind) {
  file_.set_hash("network_fingerprint", NetworkFile(folder / kNetworkFileName).fingerprint());
}

void TraceStartWriter::add_nodes(std::span<const NodeStart> nodes) {
  for (const NodeStart& node : nodes) {
    tiles_.push(node.tile);
    periods_.push(node.period_ps);
    phases_.push(node.phase_ps);
  }
}

void TraceStartWriter::commit(std::optional<std::int64_t> cost) {
  auto& costs = file_.column<std::int64_t>("state/cost", "cost");
  if (cost) costs.push(*cost);
  file_.commit();
}

}  // namespace oscillon
