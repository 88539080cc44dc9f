#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

constexpr const char* kDraftExtension = ".draft";

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

void require_absent(const fs::path& path) {
  std::error_code ignored;
  if (fs::exists(fs::symlink_status(path, ignored))) {
    throw UserError(path.string(),
                    "already exists, and is not overwritten; remove it or choose another name");
  }
}

int rename_unless_taken(const fs::path& from, const fs::path& to) {
  if (::renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return 0;
  // NFS and some other file systems lack the flag.
  if (errno != EINVAL && errno != ENOSYS && errno != EEXIST) return -1;
  require_absent(to);
  return std::rename(from.c_str(), to.c_str());
}

}  // namespace

void throw_file_error(const fs::path& path, const std::string& action) {
  const int cause = errno;
  throw UserError(path.string(),
                  fmt::format("cannot {}: {}", action, std::generic_category().message(cause)));
}

void sync_to_disk(const fs::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) throw_file_error(path, "open");
  const int cause = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  errno = cause;
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (cause != 0 && cause != EINVAL) throw_file_error(path, "write");
}

void require_writable_name(const fs::path& path) {
  const PendingFile trial(path, PendingFile::Existing::kRefuse);
}

std::vector<fs::path> paths_in(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (entry->path().filename() != kLockFileName) paths.push_back(entry->path());
  }
  if (error) throw UserError(folder.string(), "cannot list: " + error.message());
  std::ranges::sort(paths);
  return paths;
}

void create_empty_folder(const fs::path& path, const std::string& purpose,
                         bool (*is_leftover)(const fs::path&)) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) {
    throw UserError(path.string(), fmt::format("cannot make the {} folder: {}", purpose, error.message()));
  }
  if (!std::ranges::all_of(paths_in(path), [&](const fs::path& held) {
        return is_leftover != nullptr && is_leftover(held);
      })) {
    throw UserError(path.string(), fmt::format("the {} folder already exists and is not empty; nothing is "
                                               "overwritten, so remove it or choose another",
                                               purpose));
  }
  if (::access(path.c_str(), W_OK | X_OK) != 0) throw_file_error(path, "write");
}

PendingFile::PendingFile(fs::path path, Existing existing, const std::string& writer)
    : path_(std::move(path)), existing_(existing) {
  if (existing_ == Existing::kRefuse) require_absent(path_);
  if (::access(folder_of(path_).c_str(), W_OK | X_OK) != 0) throw_file_error(path_, "write");
  const std::string mark = writer.empty() ? fmt::format("{:08x}", std::random_device()()) : writer;
  draft_ = fmt::format("{}.{}{}", path_.string(), mark, kDraftExtension);
}

PendingFile::~PendingFile() {
  std::error_code ignored;
  fs::remove(draft_, ignored);
}

void PendingFile::commit() {
  sync_to_disk(draft_);
  const int status = existing_ == Existing::kReplace ? std::rename(draft_.c_str(), path_.c_str())
                                                     : rename_unless_taken(draft_, path_);
  if (status != 0) throw_file_error(path_, "write");
  sync_to_disk(folder_of(path_));
}

void copy_to_new_file(const fs::path& from, const fs::path& to) {
  PendingFile file(to, PendingFile::Existing::kRefuse);
  std::error_code error;
  fs::copy_file(from, file.draft(), error);
  if (error)
    throw UserError(to.string(), fmt::format("cannot copy {} here: {}", from.string(), error.message()));
  file.commit();
}

bool is_draft(const fs::path& path) {
  return path.extension() == kDraftExtension;
}

}  // namespace oscillon
