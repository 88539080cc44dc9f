#pragma once

#include <filesystem>
#include <fstream>
#include <span>

#include "io/checkpoint/run_state.hpp"
#include "io/files.hpp"
#include "model/tile_state.hpp"

// A checkpoint folder holds the compiled network, a head file, and a part from each rank that has tiles.
// Parts carry their cycle in their names, and the head is replaced in one step once they are on the disk,
// so the previous checkpoint is whole until the new one is. docs/formats.md has the bytes.

namespace oscillon {

/// Writes one rank's tiles, in rising order, and its variables.
class CheckpointPartWriter {
 public:
  CheckpointPartWriter(const std::filesystem::path& folder, Cycle cycle, std::uint32_t rank);

  void add(const TileState& state);
  void add(const Holding& holding);
  /// Puts the part on the disk, unless it is empty.
  RecordLocations finish();

 private:
  RecordLocation append(std::string_view record);

  std::filesystem::path path_;
  std::uint32_t rank_;
  PendingFile file_;
  std::ofstream out_;
  std::uint64_t size_ = 0;
  RecordLocations locations_;
};

/// Makes this the folder's checkpoint, and then removes the parts of any other.
void commit_checkpoint(const std::filesystem::path& folder, const Checkpoint& checkpoint);

bool holds_checkpoint(const std::filesystem::path& folder);

/// Reads the head. A missing, damaged or newer one is refused by name.
Checkpoint read_checkpoint(const std::filesystem::path& folder);

/// A missing or damaged part is refused by name.
TileState read_tile_state(const std::filesystem::path& folder, Cycle cycle, const RecordLocation& location,
                          bool has_format_1);
Holding read_holding(const std::filesystem::path& folder, Cycle cycle, const RecordLocation& location);

/// Throws as those two would for any of these records.
void check_records(const std::filesystem::path& folder, Cycle cycle, const RecordLocations& records);

}  // namespace oscillon
