#include "io/hdf5/trace_layout.hpp"

#include <fmt/core.h>

#include "model/error.hpp"

namespace oscillon::hdf5 {
namespace {

std::unique_ptr<FileReader> open_any_size(const std::filesystem::path& path, const TracePart& part) {
  auto file = std::make_unique<FileReader>(path, part_kind(part.holds));
  ColumnReader<Time>(*file, fmt::format("{}/time_ps", to_string(part.holds))).require_rows(part.rows);
  if (file->fingerprint() != part.fingerprint) {
    throw UserError(path.string(), "is not the part that the manifest lists; it may be from another run");
  }
  return file;
}

}  // namespace

void require_part_present(const std::filesystem::path& folder, const TracePart& part) {
  const auto path = folder / part.file_name();
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) {
    throw UserError(path.string(), "this part of the trace is missing");
  }
  if (const std::uint64_t bytes = size_of_file(path); bytes != part.bytes) {
    // Opening it may find a more telling cause, such as a newer format.
    open_any_size(path, part);
    throw_damaged(path, fmt::format("it has {} bytes, and the manifest says {}", bytes, part.bytes));
  }
}

std::unique_ptr<FileReader> open_part(const std::filesystem::path& folder, const TracePart& part) {
  require_part_present(folder, part);
  return open_any_size(folder / part.file_name(), part);
}

}  // namespace oscillon::hdf5
