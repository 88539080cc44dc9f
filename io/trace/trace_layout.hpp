#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "io/hdf5/file_reader.hpp"
#include "io/trace/trace_manifest.hpp"

// What the writer and the readers of a trace agree on.

namespace oscillon::hdf5 {

inline constexpr std::string_view kManifestFileName = "manifest.h5";
inline constexpr std::string_view kStartFileName = "start.h5";
inline constexpr std::string_view kFabricFileName = "fabric.h5";

inline constexpr std::string_view kManifestKind = "oscillon trace manifest";
inline constexpr std::string_view kStartKind = "oscillon trace start";
inline constexpr std::string_view kFabricKind = "oscillon trace fabric";

inline std::string part_kind(TraceLevel holds) {
  return std::string("oscillon trace ").append(to_string(holds));
}

/// Of a part of values: whether other ranks wrote some beside it, so that its rows have their steps.
inline bool is_one_of_several(const FileReader& part) {
  return part.has("ranks") && part.integer("ranks", 1) > 1;
}

/// The columns events/step and values/step. Only rows that are not kOwnTick have a row in the table "steps".
enum class StepCode : std::uint8_t { kOwnTick, kStimulus, kArrival, kOtherTick };

/// Refuses a part that is missing or has another size than the manifest says, without opening it.
void require_part_present(const std::filesystem::path& folder, const TracePart& part);

/// Also refuses one whose row count or fingerprint differs from the manifest's.
std::unique_ptr<FileReader> open_part(const std::filesystem::path& folder, const TracePart& part);

/// The same two for the fabric's file, which the manifest must have.
void require_fabric_present(const std::filesystem::path& folder, const TraceManifest& manifest);
std::unique_ptr<FileReader> open_fabric(const std::filesystem::path& folder, const TraceManifest& manifest);

}  // namespace oscillon::hdf5
