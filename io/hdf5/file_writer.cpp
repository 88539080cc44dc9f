#include "io/hdf5/file_writer.hpp"

#include "io/hdf5/chunk_codec.hpp"
#include "io/hdf5/library.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"

namespace oscillon::hdf5 {
namespace {

std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  return scramble(subdraw(hash, 1) ^ value);
}

std::uint64_t hash_of(std::string_view text) {
  std::uint64_t hash = 0;
  for (const char letter : text) hash = mix(hash, static_cast<std::uint8_t>(letter));
  return hash;
}

}  // namespace

ChunkWriter::ChunkWriter(FileWriter& file, std::string name, std::string units, Element element)
    : file_(file),
      name_(std::move(name)),
      units_(std::move(units)),
      element_(element),
      hash_(hash_of(name_)) {}

void ChunkWriter::create_dataset(std::size_t chunk_rows) {
  const hsize_t rows = chunk_rows;
  const hsize_t most_rows = chunk_rows == kChunkRows ? H5S_UNLIMITED : rows;
  const Handle space(file_.check(H5Screate_simple(1, &rows, &most_rows)), H5Sclose);
  const Handle properties = file_.untimed_properties(H5P_DATASET_CREATE);
  if (rows > 0) {
    file_.check(H5Pset_chunk(properties.id(), 1, &rows));
    file_.check(H5Pset_shuffle(properties.id()));
    file_.check(H5Pset_deflate(properties.id(), 1));
    file_.check(H5Pset_fletcher32(properties.id()));
  }
  file_.make_group_of(name_);
  dataset_ = Handle(file_.check(H5Dcreate2(file_.file_.id(), name_.c_str(), stored_type(element_), space.id(),
                                           H5P_DEFAULT, properties.id(), H5P_DEFAULT)),
                    H5Dclose);
  file_.write_word(dataset_.id(), "units", units_);
}

void ChunkWriter::write_chunk(std::span<const std::byte> chunk, std::size_t rows) {
  start_library();
  const hsize_t offset = written_rows_;
  const hsize_t total = offset + rows;
  if (dataset_.is_open()) {
    file_.check(H5Dset_extent(dataset_.id(), &total));
  } else {
    create_dataset(rows);
  }
  const EncodedChunk encoded = encode_chunk(chunk, H5Tget_size(stored_type(element_)));
  file_.check(
      H5Dwrite_chunk(dataset_.id(), H5P_DEFAULT, 0, &offset, encoded.bytes.size(), encoded.bytes.data()));
  written_rows_ = total;
  hash_ = mix(hash_, encoded.hash);
}

std::uint64_t ChunkWriter::finish() {
  write_last_chunk();
  if (!dataset_.is_open()) create_dataset(0);
  file_.check(dataset_.close());
  return mix(hash_, written_rows_);
}

FileWriter::FileWriter(const std::filesystem::path& path, std::string_view kind,
                       PendingFile::Existing existing)
    : path_(path), pending_(path, existing) {
  // The superblock of release 1.8 has a checksum and no "open for writing" mark. The objects are those of
  // 1.10, the first whose chunk indexes have checksums: a damaged older index can crash the library.
  const Handle access = file_access();
  check(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V110));
  const Handle properties = untimed_properties(H5P_FILE_CREATE);
  check(H5Pset_attr_phase_change(properties.id(), 32, 32));
  file_ = Handle(check(H5Fcreate(pending_.draft().c_str(), H5F_ACC_EXCL, properties.id(), access.id())),
                 H5Fclose);
  check(H5Fset_libver_bounds(file_.id(), H5F_LIBVER_V110, H5F_LIBVER_V110));
  set_word("kind", kind);
  set_integer("format_version", kFormatVersion);
}

Handle::Id FileWriter::check(Handle::Id result) const {
  if (result < 0) throw UserError(path_.string(), "cannot write: " + last_failure().text);
  return result;
}

Handle FileWriter::untimed_properties(Handle::Id kind) const {
  Handle properties(check(H5Pcreate(kind)), H5Pclose);
  check(H5Pset_obj_track_times(properties.id(), false));
  return properties;
}

void FileWriter::make_group_of(const std::string& name) {
  const auto slash = name.find('/');
  if (slash == std::string::npos) return;
  const std::string group = name.substr(0, slash);
  if (check(H5Lexists(file_.id(), group.c_str(), H5P_DEFAULT)) > 0) return;
  const Handle properties = untimed_properties(H5P_GROUP_CREATE);
  Handle made(check(H5Gcreate2(file_.id(), group.c_str(), H5P_DEFAULT, properties.id(), H5P_DEFAULT)),
              H5Gclose);
  check(made.close());
}

void FileWriter::write_attribute(Handle::Id object, const std::string& name, Handle::Id type,
                                 const void* value) {
  const Handle space(check(H5Screate(H5S_SCALAR)), H5Sclose);
  Handle attribute(check(H5Acreate2(object, name.c_str(), type, space.id(), H5P_DEFAULT, H5P_DEFAULT)),
                   H5Aclose);
  check(H5Awrite(attribute.id(), type, value));
  check(attribute.close());
}

// Strings have fixed lengths, because the heap that holds the others has no checksum.
void FileWriter::write_word(Handle::Id object, const std::string& name, std::string_view word) {
  const Handle type(check(H5Tcopy(H5T_C_S1)), H5Tclose);
  check(H5Tset_size(type.id(), word.size()));
  check(H5Tset_strpad(type.id(), H5T_STR_NULLPAD));
  write_attribute(object, name, type.id(), word.data());
}

void FileWriter::set_integer(const std::string& name, std::int64_t value) {
  start_library();
  write_attribute(file_.id(), name, H5T_STD_I64LE, &value);
  fingerprint_ += mix(hash_of(name), static_cast<std::uint64_t>(value));
}

void FileWriter::set_hash(const std::string& name, std::uint64_t value) {
  start_library();
  write_attribute(file_.id(), name, H5T_STD_U64LE, &value);
  fingerprint_ += mix(hash_of(name), value);
}

void FileWriter::set_word(const std::string& name, std::string_view word) {
  set_remark(name, word);
  fingerprint_ += mix(hash_of(name), hash_of(word));
}

void FileWriter::set_remark(const std::string& name, std::string_view word) {
  start_library();
  write_word(file_.id(), name, word);
}

WrittenFile FileWriter::commit() {
  start_library();
  for (const auto& column : columns_) fingerprint_ += column->finish();
  write_attribute(file_.id(), "fingerprint", H5T_STD_U64LE, &fingerprint_);
  check(H5Fflush(file_.id(), H5F_SCOPE_LOCAL));
  check(file_.close());
  std::error_code error;
  const std::uint64_t bytes = std::filesystem::file_size(pending_.draft(), error);
  if (error) throw UserError(path_.string(), "cannot write: " + error.message());
  pending_.commit();
  return {bytes, fingerprint_};
}

}  // namespace oscillon::hdf5
