#pragma once

#include "experiment/sweep/journal.hpp"
#include "io/files.hpp"

namespace oscillon {

/// A sweep's folder, locked. A run counts as done once its line is in the journal.
class SweepFolder {
 public:
  /// Makes the folder, or takes up one that holds this very study. Any other is refused, and left as it is.
  SweepFolder(const std::filesystem::path& path, const SweepPlan& plan);

  [[nodiscard]] const RunLines& lines() const { return lines_; }
  [[nodiscard]] const std::set<std::size_t>& failed() const { return failed_; }

  /// Returns when the run is on the disk.
  void record(std::size_t run, const ChildOutcome& outcome);
  /// Brings results.csv up to the journal.
  void write_results() const;

 private:
  void begin() const;
  void take_up();
  void take_line(std::string line);

  std::filesystem::path path_;
  const SweepPlan& plan_;
  FolderLock lock_;
  RunLines lines_;
  std::set<std::size_t> failed_;
  std::uint64_t journal_lines_ = 0;
};

}  // namespace oscillon
