#pragma once

#include <filesystem>
#include <string>

namespace oscillon {

/// Keeps other processes from taking the same lock while it lives. The system lets go if the process dies.
/// It is on a regular file that is open for writing, since NFS and Lustre share no other between machines.
class WriteLock {
 public:
  /// Locks this file, which is made if need be. If another has it, `subject` is refused with `refusal`.
  WriteLock(const std::filesystem::path& file, const std::filesystem::path& subject,
            const std::string& refusal);
  WriteLock(const WriteLock&) = delete;
  WriteLock& operator=(const WriteLock&) = delete;
  ~WriteLock();

  /// Whether that is still the file that it has locked.
  [[nodiscard]] bool is_on(const std::filesystem::path& file) const;
  /// Empty unless the file system cannot keep all others out.
  [[nodiscard]] const std::string& warning() const { return warning_; }

 private:
  int descriptor_ = -1;
  std::string warning_;
};

/// Keeps other runs from writing in a folder, and refuses one that cannot be written.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  /// Removes its file.
  ~FolderLock();

  [[nodiscard]] std::filesystem::path folder() const { return file_.parent_path(); }
  /// If not, the folder has been moved or removed, and one of its name is another's.
  [[nodiscard]] bool is_in_place() const { return lock_.is_on(file_); }
  [[nodiscard]] const std::string& warning() const { return lock_.warning(); }

 private:
  std::filesystem::path file_;
  WriteLock lock_;
};

/// The option, if any, by which the file system of this absolute path keeps its locks to one machine.
std::string local_locking_option(const std::filesystem::path& path,
                                 const std::filesystem::path& mounts = "/proc/self/mounts");

}  // namespace oscillon
