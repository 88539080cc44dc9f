#include "io/hdf5/file_reader.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <mutex>

#include "io/files.hpp"
#include "io/hdf5/chunk_codec.hpp"
#include "io/hdf5/library.hpp"
#include "model/reporting/error.hpp"

namespace oscillon::hdf5 {
namespace {

/// Many builds of HDF5 are not safe on threads.
std::mutex& chunk_calls() {
  static std::mutex mutex;
  return mutex;
}

/// Deflate cannot shrink anything further, which bounds what a file can ask us to allocate.
constexpr std::uint64_t kBestRatio = 1032;

}  // namespace

std::uint64_t size_of_file(const std::filesystem::path& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) throw_file_error(path, "open");
  if (!S_ISREG(status.st_mode)) throw UserError(path.string(), "is not a regular file");
  return static_cast<std::uint64_t>(status.st_size);
}

void throw_damaged(const std::filesystem::path& path, std::string_view detail) {
  throw UserError(path.string(), fmt::format("is damaged or cut short: {}", detail));
}

FileReader::FileReader(std::filesystem::path path, std::string_view kind)
    : path_(std::move(path)), bytes_(size_of_file(path_)) {
  const Handle access = reading_access();
  file_ = Handle(check(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access.id())), H5Fclose);
  if (!has("kind") || word("kind") != kind) {
    throw UserError(path_.string(), fmt::format("is an HDF5 file, but not of the kind \"{}\"", kind));
  }
  if (const std::int64_t version = integer("format_version", 1); version > kFormatVersion) {
    throw UserError(path_.string(), fmt::format("has format version {}, which is newer than this program's "
                                                "{}; use a newer oscillon",
                                                version, kFormatVersion));
  }
}

Handle::Id FileReader::check(Handle::Id result) const {
  if (result >= 0) return result;
  const Failure failure = last_failure();
  if (failure.system_error != 0) throw UserError(path_.string(), "cannot read: " + failure.text);
  throw_damaged(path_, failure.text);
}

bool FileReader::has(const std::string& name) const {
  start_library();
  return check(H5Aexists(file_.id(), name.c_str())) != 0;
}

Handle FileReader::open_attribute(const std::string& name) const {
  start_library();
  Handle attribute(check(H5Aopen(file_.id(), name.c_str(), H5P_DEFAULT)), H5Aclose);
  const Handle space(check(H5Aget_space(attribute.id())), H5Sclose);
  require(H5Sget_simple_extent_npoints(space.id()) == 1, name + " is not a single value");
  return attribute;
}

std::int64_t FileReader::integer(const std::string& name, std::int64_t least, std::int64_t most) const {
  const Handle attribute = open_attribute(name);
  std::int64_t value = 0;
  check(H5Aread(attribute.id(), H5T_NATIVE_INT64, &value));
  require(least <= value && value <= most, name + " is out of range");
  return value;
}

std::uint64_t FileReader::hash(const std::string& name) const {
  const Handle attribute = open_attribute(name);
  std::uint64_t value = 0;
  check(H5Aread(attribute.id(), H5T_NATIVE_UINT64, &value));
  return value;
}

std::string FileReader::word(const std::string& name) const {
  const Handle attribute = open_attribute(name);
  const Handle type(check(H5Aget_type(attribute.id())), H5Tclose);
  if (H5Tget_class(type.id()) != H5T_STRING || H5Tis_variable_str(type.id()) != 0) return {};
  std::string text(H5Tget_size(type.id()), '\0');
  check(H5Aread(attribute.id(), type.id(), text.data()));
  return text.substr(0, text.find('\0'));
}

std::string FileReader::read_text(const std::string& name) const {
  const std::vector<char> text = read<char>(name);
  return {text.begin(), text.end()};
}

ChunkReader::~ChunkReader() {
  const std::scoped_lock lock(chunk_calls());
  dataset_ = Handle();
}

ChunkReader::ChunkReader(const FileReader& file, std::string name, Element element)
    : file_(file), name_(std::move(name)) {
  const std::scoped_lock lock(chunk_calls());
  start_library();
  dataset_ = Handle(file.check(H5Dopen2(file.file_.id(), name_.c_str(), H5P_DEFAULT)), H5Dclose);
  const Handle type(file.check(H5Dget_type(dataset_.id())), H5Tclose);
  const Handle space(file.check(H5Dget_space(dataset_.id())), H5Sclose);
  file.require(H5Tequal(type.id(), stored_type(element)) > 0 && H5Sget_simple_extent_ndims(space.id()) == 1,
               name_ + " has the wrong type");
  width_ = H5Tget_size(type.id());
  rows_ = file.check(H5Sget_simple_extent_npoints(space.id()));
  if (rows_ == 0) return;
  file.require(rows_ / kBestRatio <= file.bytes_ / width_, name_ + " has more rows than the file can hold");

  const Handle properties(file.check(H5Dget_create_plist(dataset_.id())), H5Pclose);
  hsize_t chunk_rows = 0;
  file.require(H5Pget_chunk(properties.id(), 1, &chunk_rows) == 1 && chunk_rows > 0 &&
                   chunk_rows <= kChunkRows && H5Pget_nfilters(properties.id()) == 3,
               name_ + " is not stored as oscillon stores it");
  chunk_rows_ = chunk_rows;
}

void ChunkReader::require_rows(std::uint64_t rows) const {
  if (rows_ != rows) throw_damaged(file_.path_, fmt::format("{} has {} rows, not {}", name_, rows_, rows));
}

void ChunkReader::require_range(std::uint64_t first, std::uint64_t count) const {
  if (first > rows_ || count > rows_ - first) throw_damaged(file_.path_, name_ + " has too few rows");
}

// Reading raw chunks is quicker than H5Dread, which would also make up fill values for a missing one.
void ChunkReader::load_chunk(std::uint64_t first_row) {
  std::unique_lock lock(chunk_calls());
  start_library();
  loaded_row_ = std::numeric_limits<std::uint64_t>::max();
  chunk_.resize(chunk_rows_ * width_);
  const hsize_t offset = first_row;
  hsize_t size = 0;
  file_.check(H5Dget_chunk_storage_size(dataset_.id(), &offset, &size));
  file_.require(size > 0 && size <= 2 * chunk_.size() + 1024, name_ + " lacks a chunk");
  std::vector<std::uint8_t> stored(size);
  std::uint32_t skipped_filters = 0;
  file_.check(H5Dread_chunk(dataset_.id(), H5P_DEFAULT, &offset, &skipped_filters, stored.data()));
  lock.unlock();
  file_.require(decode_chunk(stored, width_, chunk_), name_ + " fails its checksum");
  loaded_row_ = first_row;
}

void ChunkReader::copy_rows(std::uint64_t first, std::span<std::byte> out) {
  while (!out.empty()) {
    const std::uint64_t skipped = first % chunk_rows_;
    if (first - skipped != loaded_row_) load_chunk(first - skipped);
    const std::size_t size = std::min(out.size(), (chunk_rows_ - skipped) * width_);
    std::copy_n(chunk_.data() + skipped * width_, size, out.data());
    out = out.subspan(size);
    first += size / width_;
  }
}

}  // namespace oscillon::hdf5
