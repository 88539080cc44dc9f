#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/trace/node_filter.hpp"
#include "model/ids.hpp"

// A trace is a folder of files that never change, and a manifest that lists them (see docs/formats.md).

namespace oscillon {

/// Each level holds the one before.
enum class TraceLevel : std::uint32_t { kValues, kEvents, kPackets };

inline constexpr std::array kTraceLevels{TraceLevel::kValues, TraceLevel::kEvents, TraceLevel::kPackets};

/// "values", "events" or "packets".
std::string_view to_string(TraceLevel level);

struct TraceSettings {
  TraceLevel level = TraceLevel::kValues;
  NodeFilter nodes;
  /// Cycles [from, to) are recorded.
  Cycle from = 0;
  std::optional<Cycle> to;
  Time cycle_ps = 1;
  /// The cycles between two samples of the phases, or 0 for none.
  Cycle phase_interval = 0;

  /// When a cycle starts, or kEndOfTime if that is sooner.
  [[nodiscard]] Time time_of(Cycle cycle) const {
    return cycle > kEndOfTime / cycle_ps ? kEndOfTime : cycle * cycle_ps;
  }

  bool operator==(const TraceSettings&) const = default;
};

/// One closed file of a trace. It may be copied between ranks as bytes.
struct TracePart {
  TraceLevel holds = TraceLevel::kValues;
  std::uint32_t rank = 0;
  /// It covers cycles [begin, end).
  Cycle begin = 0;
  Cycle end = 0;
  std::uint64_t rows = 0;
  std::uint64_t bytes = 0;
  std::uint64_t fingerprint = 0;

  [[nodiscard]] std::string file_name() const;

  bool operator==(const TracePart&) const = default;
};

struct TraceManifest {
  TraceSettings settings;
  /// Both are kept as they are. The result is empty while there is none.
  std::string options_json;
  std::string result_json;
  /// In any order when committed; by (holds, begin, rank) when read.
  std::vector<TracePart> parts;
  /// The parts hold all that was recorded of cycles [0, end).
  Cycle end = 0;
  /// Whether the run ended in order.
  bool complete = false;
  /// Of the file with the links' tallies; 0 while there is none.
  std::uint64_t fabric_bytes = 0;
  std::uint64_t fabric_fingerprint = 0;

  [[nodiscard]] bool has_fabric() const { return fabric_bytes > 0; }

  bool operator==(const TraceManifest&) const = default;
};

inline constexpr std::string_view kNetworkFileName = "network.h5";

/// Replaces the manifest in one step. Rank 0 calls it, once the start is written.
void commit_manifest(const std::filesystem::path& folder, TraceManifest manifest);

/// Also checks that the folder's network and start files are the ones it was written with.
TraceManifest read_manifest(const std::filesystem::path& folder);

}  // namespace oscillon
