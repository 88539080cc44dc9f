#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace oscillon {

inline constexpr std::uint32_t kMaxStudyRuns = 100'000;
inline constexpr std::uint32_t kMaxStudyCombinations = 10'000;

/// A command-line option that a study may set.
struct StudyOption {
  /// Without its dashes.
  std::string name;
  /// How --help writes its value, such as CYCLE:FILE. Empty for a flag.
  std::string form;
  bool repeatable = false;
};

/// One value of one key of a study.
struct Setting {
  StudyOption option;
  /// The option is given once with each. A flag that is on has one, which is empty.
  std::vector<std::string> arguments;
  /// The key as the study spells it, and its value as a table shows it.
  std::string key;
  std::string shown;
  /// Otherwise `shown` is a number, true or false.
  bool is_text = false;
  std::uint64_t line = 0;
};

struct InputPattern {
  std::string pattern;
  std::uint64_t line = 0;
};

struct Study {
  std::string file;
  std::vector<InputPattern> inputs;
  std::vector<std::uint64_t> seeds;
  std::vector<Setting> fixed;
  /// The values of each varied key, in the file's order. None is empty.
  std::vector<std::vector<Setting>> varied;
  std::size_t combinations = 1;
};

/// Reads a study file (docs/sweeps.md). Whether a value suits its option is left to the caller.
Study read_study(const std::string& path, const std::vector<StudyOption>& options);

}  // namespace oscillon
