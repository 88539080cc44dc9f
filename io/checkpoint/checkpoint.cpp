#include "io/checkpoint/checkpoint.hpp"

#include <fmt/format.h>
#include <libdeflate.h>

#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <set>
#include <utility>

#include "io/checkpoint/archive.hpp"
#include "io/checkpoint/format_1.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

constexpr std::uint32_t kFormatVersion = 2;
constexpr std::array<char, 16> kMagic{"oscillon-ckpt\r\n"};
constexpr const char* kHeadName = "checkpoint";
constexpr const char* kPartExtension = ".state";

/// Boost trusts the counts in an archive and accepts newer ones, so this comes first and is checked first.
struct Preamble {
  std::array<char, 16> magic;
  std::uint32_t version;
  std::uint32_t checksum;
  std::uint64_t size;
};

/// That of a head starts from its format, so that damage to this number cannot select another layout.
std::uint32_t checksum_of(std::string_view bytes, std::uint32_t format = 1) {
  return libdeflate_crc32(format - 1, bytes.data(), bytes.size());
}

fs::path part_path(const fs::path& folder, Cycle cycle, std::uint32_t rank) {
  return folder / fmt::format("cycle-{}-rank-{}{}", cycle, rank, kPartExtension);
}

std::string read_bytes(const fs::path& path, std::uint64_t offset, std::uint64_t size) {
  std::ifstream in(path, std::ios::binary);
  if (!in) throw_file_error(path, "open this part of the checkpoint");
  std::error_code error;
  const std::uintmax_t file_size = fs::file_size(path, error);
  if (error || offset > file_size || size > file_size - offset) {
    throw UserError(path.string(), "the checkpoint is damaged: this file is cut short");
  }
  std::string bytes(size, '\0');
  in.seekg(static_cast<std::streamoff>(offset));
  if (!in.read(bytes.data(), static_cast<std::streamsize>(size))) throw_file_error(path, "read");
  return bytes;
}

std::string read_checked(const fs::path& path, std::uint64_t offset, std::uint64_t size,
                         std::uint32_t checksum, std::uint32_t format = 1) {
  std::string bytes = read_bytes(path, offset, size);
  if (size == 0 || checksum_of(bytes, format) != checksum) {
    throw UserError(path.string(), "the checkpoint is damaged: its checksum does not match");
  }
  return bytes;
}

std::string read_record(const fs::path& folder, Cycle cycle, const RecordLocation& location) {
  return read_checked(part_path(folder, cycle, location.rank), location.offset, location.size,
                      location.checksum);
}

void write_bytes(std::ofstream& out, std::string_view bytes, const fs::path& path) {
  if (!out || !out.write(bytes.data(), static_cast<std::streamsize>(bytes.size())))
    throw_file_error(path, "write");
}

void close_and_commit(std::ofstream& out, PendingFile& file, const fs::path& path) {
  out.close();
  if (!out) throw_file_error(path, "write");
  file.commit();
}

/// Whether a part could have exactly this name.
bool is_part_name(const fs::path& name) {
  Cycle cycle = 0;
  std::uint32_t rank = 0;
  return std::sscanf(name.c_str(), "cycle-%18" SCNd64 "-rank-%9" SCNu32, &cycle, &rank) == 2 &&
         part_path({}, cycle, rank) == name;
}

bool is_own_draft(const fs::path& path) {
  const fs::path name = path.stem().stem();
  return is_draft(path) && path.stem().has_extension() && (name == kHeadName || is_part_name(name));
}

/// A user's own files in the folder stay.
void remove_other_parts(const fs::path& folder, const Checkpoint& checkpoint) {
  std::set<fs::path> kept;
  for (const RecordLocation& tile : checkpoint.records.tiles)
    kept.insert(part_path(folder, checkpoint.state.cycle, tile.rank));
  // A part that stays behind wastes room but does no harm, so failing here would only lose the run.
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const fs::path& path = entry.path();
    if ((is_part_name(path.filename()) && !kept.contains(path)) || is_own_draft(path))
      fs::remove(path, ignored);
  }
}

}  // namespace

CheckpointPartWriter::CheckpointPartWriter(const fs::path& folder, Cycle cycle, std::uint32_t rank)
    : path_(part_path(folder, cycle, rank)),
      rank_(rank),
      // A killed run may have left a part of this name, but no head that lists it.
      file_(path_, PendingFile::Existing::kReplace),
      out_(file_.draft(), std::ios::binary) {}

RecordLocation CheckpointPartWriter::append(std::string_view record) {
  write_bytes(out_, record, path_);
  return {rank_, checksum_of(record), std::exchange(size_, size_ + record.size()), record.size()};
}

void CheckpointPartWriter::add(const TileState& state) {
  locations_.tiles.push_back(append(encode(state)));
}

void CheckpointPartWriter::add(const Holding& holding) {
  if (!holding.variables.empty()) locations_.holdings.push_back(append(encode(holding)));
}

RecordLocations CheckpointPartWriter::finish() {
  if (size_ > 0) close_and_commit(out_, file_, path_);
  return locations_;
}

void commit_checkpoint(const fs::path& folder, const Checkpoint& checkpoint) {
  const std::string bytes = encode(checkpoint);
  const Preamble preamble{kMagic, kFormatVersion, checksum_of(bytes, kFormatVersion), bytes.size()};
  const fs::path path = folder / kHeadName;
  PendingFile file(path, PendingFile::Existing::kReplace);
  std::ofstream out(file.draft(), std::ios::binary);
  write_bytes(out, {reinterpret_cast<const char*>(&preamble), sizeof preamble}, path);
  write_bytes(out, bytes, path);
  close_and_commit(out, file, path);
  remove_other_parts(folder, checkpoint);
}

bool holds_checkpoint(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_regular_file(folder / kHeadName, ignored);
}

Checkpoint read_checkpoint(const fs::path& folder) {
  const fs::path path = folder / kHeadName;
  std::error_code error;
  if (!fs::is_directory(folder, error)) {
    throw UserError(folder.string(), error ? "cannot open the checkpoint folder: " + error.message()
                                           : "is not a folder; name the one that was given to --checkpoint");
  }
  if (!fs::exists(path, error) && !error) {
    throw UserError(folder.string(),
                    fmt::format("holds no checkpoint: the file '{}' is missing, as when a run "
                                "is solved or killed before its first; to start that run again, repeat its "
                                "command with new or emptied --checkpoint and --trace folders",
                                kHeadName));
  }
  Preamble preamble{};
  std::memcpy(&preamble, read_bytes(path, 0, sizeof preamble).data(), sizeof preamble);
  if (preamble.magic != kMagic || preamble.version == 0) {
    throw UserError(path.string(), "the checkpoint is damaged, or this is not one of oscillon's");
  }
  if (preamble.version > kFormatVersion) {
    throw UserError(path.string(),
                    fmt::format("the checkpoint has format {}, which is newer than this oscillon "
                                "reads (format {}); use a later release",
                                preamble.version, kFormatVersion));
  }
  const std::string bytes =
      read_checked(path, sizeof preamble, preamble.size, preamble.checksum, preamble.version);
  return preamble.version == 1 ? decode_format_1(bytes) : decode<Checkpoint>(bytes);
}

TileState read_tile_state(const fs::path& folder, Cycle cycle, const RecordLocation& location,
                          bool has_format_1) {
  const std::string bytes = read_record(folder, cycle, location);
  return has_format_1 ? decode_tile_of_format_1(bytes) : decode<TileState>(bytes);
}

Holding read_holding(const fs::path& folder, Cycle cycle, const RecordLocation& location) {
  return decode<Holding>(read_record(folder, cycle, location));
}

void check_records(const fs::path& folder, Cycle cycle, const RecordLocations& records) {
  for (const RecordLocation& location : records.tiles) read_record(folder, cycle, location);
  for (const RecordLocation& location : records.holdings) read_record(folder, cycle, location);
}

}  // namespace oscillon
