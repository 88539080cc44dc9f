#pragma once

#include <filesystem>
#include <string>
#include <vector>

// Steps of writing files so that a crash or a mistake loses nothing. Each throws UserError with the cause.

namespace oscillon {

/// "cannot ACTION: " and the text of errno, for a file.
[[noreturn]] void throw_file_error(const std::filesystem::path& path, const std::string& action);

/// Waits until a file's content, or a folder's list of names, is on the disk.
void sync_to_disk(const std::filesystem::path& path);

/// Refuses a name for a new file if it is taken, or if its folder cannot be written.
void require_writable_name(const std::filesystem::path& path);

/// A FolderLock's, which a killed run leaves behind.
inline constexpr const char* kLockFileName = ".lock";

/// What a folder holds, in order of name, but for its lock.
std::vector<std::filesystem::path> paths_in(const std::filesystem::path& folder);

/// Makes a writable folder, with its parents, or accepts one that holds at most leftovers. `purpose` names it
/// in the refusal.
void create_empty_folder(const std::filesystem::path& path, const std::string& purpose,
                         bool (*is_leftover)(const std::filesystem::path&) = nullptr);

/// A file that appears under its name only when it is whole and on the disk.
class PendingFile {
 public:
  enum class Existing { kRefuse, kReplace };

  /// A `writer` is a name that no other process has meanwhile. A draft that it once left is then taken over.
  PendingFile(std::filesystem::path path, Existing existing, const std::string& writer = {});
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  /// Removes the draft, unless it was committed.
  ~PendingFile();

  /// Where to write.
  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path draft_;
  Existing existing_;
};

/// The copy appears only when it is whole.
void copy_to_new_file(const std::filesystem::path& from, const std::filesystem::path& to);

/// Whether a file is the draft of a PendingFile, as a killed run leaves behind.
bool is_draft(const std::filesystem::path& path);

}  // namespace oscillon
