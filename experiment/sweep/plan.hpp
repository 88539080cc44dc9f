#pragma once

#include <filesystem>
#include <map>
#include <set>

#include "io/study/read_study.hpp"

namespace oscillon {

using SettingList = std::vector<const Setting*>;

/// A file that runs read, as it was when the sweep began.
struct SourceFile {
  /// Its size and checksum.
  std::string fingerprint;
  std::filesystem::file_time_type written;
};

/// A study that has been checked. Its runs are numbered by input, then seed, then combination.
struct SweepPlan {
  Study study;
  /// The study's folder, from which all the names here count.
  std::filesystem::path home;
  std::vector<std::string> inputs;
  /// The inputs, and the files that options name.
  std::map<std::string, SourceFile> files;
  std::set<std::string> option_files;
  std::uint32_t most_threads = 1;
  /// Whether any combination chooses or changes a fabric other than the ideal one.
  bool sets_links = false;

  [[nodiscard]] std::size_t runs() const { return inputs.size() * study.seeds.size() * study.combinations; }
  [[nodiscard]] const std::string& input_of(std::size_t run) const;
  [[nodiscard]] std::uint64_t seed_of(std::size_t run) const;
  /// One value of each varied key.
  [[nodiscard]] SettingList varied_in(std::size_t run) const;
  /// The fixed settings too.
  [[nodiscard]] SettingList settings_of(std::size_t run) const;
  /// The words after the program's name.
  [[nodiscard]] std::vector<std::string> command_of(std::size_t run) const;
  /// Refuses to go on if a file that the run reads was written since the sweep began.
  void require_unchanged(std::size_t run) const;
};

/// Whether any of the settings gives this option.
bool gives(const SettingList& settings, std::string_view option);

/// Reads a study, finds its inputs, and refuses any setting that a run would refuse whatever its input, with
/// its line. It changes the working folder while it works.
SweepPlan plan_sweep(const std::string& study_file);

}  // namespace oscillon
