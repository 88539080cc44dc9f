#pragma once

#include <map>

#include "experiment/sweep/journal.hpp"
#include "experiment/sweep/part.hpp"
#include "io/write_lock.hpp"

namespace oscillon {

/// A sweep's folder, as one part sees it. A run counts as done once its line is in a journal. Each part locks
/// and writes only its own journal and reads all, so that none waits for another.
class SweepFolder {
 public:
  /// Makes the folder, or takes up one that holds this very study. Any other is refused, and left as it is.
  SweepFolder(const std::filesystem::path& path, const SweepPlan& plan, SweepPart part);

  [[nodiscard]] const RunLines& lines() const { return lines_; }
  [[nodiscard]] const std::set<std::size_t>& failed() const { return failed_; }
  [[nodiscard]] const std::string& warning() const { return lock_.warning(); }

  /// Returns when the run is on the disk.
  void record(std::size_t run, const ChildOutcome& outcome);
  /// Brings lines(), results.csv and the parts' summary.txt up to all journals.
  void write_results();

 private:
  /// How far a journal has been read.
  struct Bookmark {
    std::uintmax_t bytes = 0;
    std::uint64_t lines = 0;
  };

  /// Returns whether there was any.
  bool read_new_lines();
  bool read_new_lines_of(const std::filesystem::path& journal);
  void replace(const char* name, const std::string& text) const;

  std::filesystem::path path_;
  const SweepPlan& plan_;
  SweepPart part_;
  std::filesystem::path journal_;
  WriteLock lock_;
  RunLines lines_;
  std::set<std::size_t> failed_;
  std::map<std::filesystem::path, Bookmark> bookmarks_;
};

}  // namespace oscillon
