#include "io/trace/trace_manifest.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <tuple>

#include "io/hdf5/file_writer.hpp"
#include "io/network/network_file.hpp"
#include "io/trace/trace_layout.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using std::uint32_t;
using std::uint64_t;

/// Parts of one sort cover the same cycles on different ranks, or follow each other.
bool parts_fit(const TraceManifest& manifest) {
  const TracePart* last = nullptr;
  for (const TracePart& part : manifest.parts) {
    if (part.holds > manifest.settings.level || part.begin < 0 || part.begin >= part.end ||
        part.end > manifest.end) {
      return false;
    }
    if (last != nullptr && last->holds >= part.holds) {
      const bool beside = last->begin == part.begin && last->end == part.end && last->rank < part.rank;
      if (last->holds != part.holds || (!beside && last->end > part.begin)) return false;
    }
    last = &part;
  }
  return true;
}

void write_settings(hdf5::FileWriter& file, const TraceSettings& settings) {
  file.set_word("level", to_string(settings.level));
  file.set_integer("cycle_ps", settings.cycle_ps);
  file.set_integer("from_cycle", settings.from);
  file.set_integer("to_cycle", settings.to.value_or(-1));
  if (settings.phase_interval > 0) file.set_integer("phase_interval", settings.phase_interval);
  file.write<NodeId>("node_filter/first", "node id", settings.nodes.ranges, &NodeRange::first);
  file.write<NodeId>("node_filter/end", "node id", settings.nodes.ranges, &NodeRange::end);
}

TraceSettings read_settings(const hdf5::FileReader& file) {
  TraceSettings settings;
  const std::string level = file.word("level");
  for (const TraceLevel known : kTraceLevels) {
    if (level == to_string(known)) settings.level = known;
  }
  file.require(level == to_string(settings.level), "its level is unknown");
  settings.cycle_ps = file.integer("cycle_ps", 1, kEndOfTime);
  settings.from = file.integer("from_cycle");
  if (const Cycle to = file.integer("to_cycle", -1); to >= 0) settings.to = to;
  if (file.has("phase_interval")) settings.phase_interval = file.integer("phase_interval", 0, kEndOfTime);
  const auto firsts = file.read<NodeId>("node_filter/first");
  const auto ends = file.read<NodeId>("node_filter/end", firsts.size());
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    file.require(firsts[i] < ends[i] && (i == 0 || ends[i - 1] <= firsts[i]),
                 "its node filter is out of order");
    settings.nodes.ranges.push_back({firsts[i], ends[i]});
  }
  return settings;
}

void write_parts(hdf5::FileWriter& file, const std::vector<TracePart>& parts) {
  file.write<std::uint8_t>("parts/holds", "0 values, 1 events, 2 packets", parts, &TracePart::holds);
  file.write<uint32_t>("parts/rank", "rank", parts, &TracePart::rank);
  file.write<Cycle>("parts/begin_cycle", "cycles", parts, &TracePart::begin);
  file.write<Cycle>("parts/end_cycle", "cycles", parts, &TracePart::end);
  file.write<uint64_t>("parts/rows", "count", parts, &TracePart::rows);
  file.write<uint64_t>("parts/bytes", "bytes", parts, &TracePart::bytes);
  file.write<uint64_t>("parts/fingerprint", "hash", parts, &TracePart::fingerprint);
}

std::vector<TracePart> read_parts(const hdf5::FileReader& file) {
  const auto holds = file.read<std::uint8_t>("parts/holds");
  const auto ranks = file.read<uint32_t>("parts/rank", holds.size());
  const auto begins = file.read<Cycle>("parts/begin_cycle", holds.size());
  const auto ends = file.read<Cycle>("parts/end_cycle", holds.size());
  const auto rows = file.read<uint64_t>("parts/rows", holds.size());
  const auto bytes = file.read<uint64_t>("parts/bytes", holds.size());
  const auto fingerprints = file.read<uint64_t>("parts/fingerprint", holds.size());
  std::vector<TracePart> parts(holds.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    parts[i] = {TraceLevel{holds[i]}, ranks[i], begins[i], ends[i], rows[i], bytes[i], fingerprints[i]};
  }
  return parts;
}

void require_same_run(const std::filesystem::path& path, uint64_t fingerprint, uint64_t expected) {
  if (fingerprint != expected)
    throw UserError(path.string(), "belongs to another run than the rest of the trace");
}

}  // namespace

std::string_view to_string(TraceLevel level) {
  if (level == TraceLevel::kValues) return "values";
  return level == TraceLevel::kEvents ? "events" : "packets";
}

std::string TracePart::file_name() const {
  return fmt::format("{}-{:012}-{:04}.h5", to_string(holds), begin, rank);
}

void commit_manifest(const std::filesystem::path& folder, TraceManifest manifest) {
  std::ranges::sort(manifest.parts, {},
                    [](const TracePart& part) { return std::tuple(part.holds, part.begin, part.rank); });
  if (!parts_fit(manifest)) throw std::logic_error("the parts of a trace overlap or pass its end");
  const uint64_t start = hdf5::FileReader(folder / hdf5::kStartFileName, hdf5::kStartKind).fingerprint();

  hdf5::FileWriter file(folder / hdf5::kManifestFileName, hdf5::kManifestKind,
                        PendingFile::Existing::kReplace);
  file.set_hash("start_fingerprint", start);
  file.set_integer("end_cycle", manifest.end);
  file.set_integer("complete", manifest.complete ? 1 : 0);
  file.set_integer("fabric_bytes", static_cast<std::int64_t>(manifest.fabric_bytes));
  file.set_hash("fabric_fingerprint", manifest.fabric_fingerprint);
  write_settings(file, manifest.settings);
  file.write_text("options_json", manifest.options_json);
  file.write_text("result_json", manifest.result_json);
  write_parts(file, manifest.parts);
  file.commit();
}

TraceManifest read_manifest(const std::filesystem::path& folder) {
  std::error_code error;
  if (!std::filesystem::exists(folder / hdf5::kManifestFileName, error) && !error) {
    throw UserError(folder.string(),
                    std::filesystem::exists(folder, error)
                        ? fmt::format("is not a trace folder: it has no {}", hdf5::kManifestFileName)
                        : "there is no such trace folder");
  }
  const hdf5::FileReader file(folder / hdf5::kManifestFileName, hdf5::kManifestKind);
  TraceManifest manifest{.settings = read_settings(file),
                         .options_json = file.read_text("options_json"),
                         .result_json = file.read_text("result_json"),
                         .parts = read_parts(file),
                         .end = file.integer("end_cycle"),
                         .complete = file.integer("complete", 0, 1) == 1,
                         .fabric_bytes = static_cast<uint64_t>(file.integer("fabric_bytes")),
                         .fabric_fingerprint = file.hash("fabric_fingerprint")};
  file.require(parts_fit(manifest), "its parts overlap or are out of order");

  const hdf5::FileReader start(folder / hdf5::kStartFileName, hdf5::kStartKind);
  require_same_run(folder / hdf5::kStartFileName, start.fingerprint(), file.hash("start_fingerprint"));
  require_same_run(folder / kNetworkFileName, NetworkFile(folder / kNetworkFileName).fingerprint(),
                   start.hash("network_fingerprint"));
  return manifest;
}

}  // namespace oscillon
