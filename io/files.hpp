#pragma once

#include <filesystem>
#include <string>

// Steps of writing files so that a crash or a mistake loses nothing. Each throws UserError with the cause.

namespace oscillon {

/// "cannot ACTION: " and the text of errno, for a file.
[[noreturn]] void throw_file_error(const std::filesystem::path& path, const std::string& action);

/// Waits until a file's content, or a folder's list of names, is on the disk.
void sync_to_disk(const std::filesystem::path& path);

/// Refuses a name for a new file if it is taken, or if its folder cannot be written.
void require_writable_name(const std::filesystem::path& path);

/// Makes a writable folder, with its parents, or accepts an empty one. `purpose` names it in the refusal.
void create_empty_folder(const std::filesystem::path& path, const std::string& purpose);

/// A file that appears under its name only when it is whole and on the disk.
class PendingFile {
 public:
  enum class Existing { kRefuse, kReplace };

  PendingFile(std::filesystem::path path, Existing existing);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  /// Removes the draft, unless it was committed.
  ~PendingFile();

  /// Where to write. Nothing is there yet.
  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path draft_;
  Existing existing_;
};

/// The copy appears only when it is whole.
void copy_to_new_file(const std::filesystem::path& from, const std::filesystem::path& to);

/// Keeps other runs from writing in a folder while it lives, and refuses one that cannot be written. The
/// system lets go of it if the process dies. Where the file system has no such locks, it keeps nobody out.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_ = -1;
};

/// Whether a file is the draft of a PendingFile, as a killed run leaves behind.
bool is_draft(const std::filesystem::path& path);

}  // namespace oscillon
