#include "io/write_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <mntent.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <memory>
#include <system_error>
#include <thread>

#include "io/files.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

/// Returns errno. GPFS would keep a flock() to one machine, and a plain F_SETLK ends when the process closes
/// any other descriptor of that file.
int try_to_lock(int descriptor) {
  struct flock whole {};
  whole.l_type = F_WRLCK;
  whole.l_whence = SEEK_SET;
  return ::fcntl(descriptor, F_OFD_SETLK, &whole) == 0 ? 0 : errno;
}

/// The last holder may have removed it since it was opened.
bool is_still_named(int descriptor, const fs::path& file) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor, &opened) == 0 && ::stat(file.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

fs::path lock_file_in(const fs::path& folder) {
  if (::access(folder.c_str(), W_OK | X_OK) != 0) throw_file_error(folder, "write");
  return folder / kLockFileName;
}

}  // namespace

WriteLock::WriteLock(const fs::path& file, const fs::path& subject, const std::string& refusal) {
  // A run that was just killed holds on until its memory is freed, and its ranks may outlive their launcher.
  constexpr int kAttempts = 60;
  constexpr mode_t kAsTheMaskAllows = 0666;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    descriptor_ = ::open(file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, kAsTheMaskAllows);
    if (descriptor_ < 0) throw_file_error(file, "write");
    const int failure = try_to_lock(descriptor_);
    if (failure != 0 && failure != EAGAIN && failure != EACCES) {
      warning_ =
          fmt::format("{}: its file system cannot lock ({}), so see to it that no other run writes there",
                      subject.string(), std::generic_category().message(failure));
      return;
    }
    if (failure == 0 && is_still_named(descriptor_, file)) {
      std::error_code ignored;
      if (const std::string option = local_locking_option(fs::canonical(file, ignored)); !option.empty()) {
        warning_ = fmt::format(
            "{}: its file system is mounted with {}, so see to it that no run on another "
            "machine writes there",
            subject.string(), option);
      }
      return;
    }
    ::close(descriptor_);
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  throw UserError(subject.string(), refusal);
}

WriteLock::~WriteLock() {
  ::close(descriptor_);
}

bool WriteLock::is_on(const fs::path& file) const {
  struct stat held {};
  struct stat named {};
  return ::fstat(descriptor_, &held) == 0 && ::stat(file.c_str(), &named) == 0 &&
         held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

FolderLock::FolderLock(const fs::path& folder)
    : file_(lock_file_in(folder)), lock_(file_, folder, "another run is writing in this folder") {}

FolderLock::~FolderLock() {
  if (is_in_place()) ::unlink(file_.c_str());
}

std::string local_locking_option(const fs::path& path, const fs::path& mounts) {
  const std::unique_ptr<FILE, int (*)(FILE*)> table(::setmntent(mounts.c_str(), "re"), ::endmntent);
  std::string found;
  std::size_t longest = 0;
  mntent mount{};
  std::array<char, 1 << 14> line{};
  while (table && ::getmntent_r(table.get(), &mount, line.data(), line.size()) != nullptr) {
    const std::string folder = fs::path(mount.mnt_dir) / "";
    if (folder.size() < longest || !path.native().starts_with(folder)) continue;
    longest = folder.size();
    found.clear();
    // Lustre's, and those of NFS.
    for (const char* option : {"localflock", "nolock", "local_lock=all", "local_lock=posix"}) {
      if (found.empty() && ::hasmntopt(&mount, option) != nullptr) found = option;
    }
  }
  return found;
}

}  // namespace oscillon
