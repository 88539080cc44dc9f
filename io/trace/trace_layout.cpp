#include "io/trace/trace_layout.hpp"

#include <fmt/format.h>

#include "model/reporting/error.hpp"

namespace oscillon::hdf5 {
namespace {

void require_listed(const std::filesystem::path& path, const FileReader& file, std::uint64_t fingerprint) {
  if (file.fingerprint() != fingerprint) {
    throw UserError(path.string(), "is not the part that the manifest lists; it may be from another run");
  }
}

std::unique_ptr<FileReader> open_any_size(const std::filesystem::path& path, const TracePart& part) {
  auto file = std::make_unique<FileReader>(path, part_kind(part.holds));
  ColumnReader<Time>(*file, fmt::format("{}/time_ps", to_string(part.holds))).require_rows(part.rows);
  require_listed(path, *file, part.fingerprint);
  return file;
}

std::unique_ptr<FileReader> open_any_size(const std::filesystem::path& path, const TraceManifest& manifest) {
  auto file = std::make_unique<FileReader>(path, kFabricKind);
  require_listed(path, *file, manifest.fabric_fingerprint);
  return file;
}

void require_present(const std::filesystem::path& path, std::uint64_t listed_bytes, const auto& listing) {
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) {
    throw UserError(path.string(), "this part of the trace is missing");
  }
  if (const std::uint64_t bytes = size_of_file(path); bytes != listed_bytes) {
    // Opening it may find a more telling cause, such as a newer format.
    open_any_size(path, listing);
    throw_damaged(path, fmt::format("it has {} bytes, and the manifest says {}", bytes, listed_bytes));
  }
}

}  // namespace

void require_part_present(const std::filesystem::path& folder, const TracePart& part) {
  require_present(folder / part.file_name(), part.bytes, part);
}

std::unique_ptr<FileReader> open_part(const std::filesystem::path& folder, const TracePart& part) {
  require_part_present(folder, part);
  return open_any_size(folder / part.file_name(), part);
}

void require_fabric_present(const std::filesystem::path& folder, const TraceManifest& manifest) {
  require_present(folder / kFabricFileName, manifest.fabric_bytes, manifest);
}

std::unique_ptr<FileReader> open_fabric(const std::filesystem::path& folder, const TraceManifest& manifest) {
  require_fabric_present(folder, manifest);
  return open_any_size(folder / kFabricFileName, manifest);
}

}  // namespace oscillon::hdf5
