#pragma once

#include <filesystem>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/hdf5/format.hpp"
#include "io/hdf5/handle.hpp"

namespace oscillon::hdf5 {

/// The size of a regular file. Anything else is refused: opening a pipe could wait for ever.
std::uint64_t size_of_file(const std::filesystem::path& path);

/// Refuses a file as damaged.
[[noreturn]] void throw_damaged(const std::filesystem::path& path, std::string_view detail);

/// A file of FileWriter's, open for reading. Every fault throws a UserError that names it.
class FileReader {
 public:
  /// Refuses another kind of file, and a newer format.
  FileReader(std::filesystem::path path, std::string_view kind);
  FileReader(const FileReader&) = delete;
  FileReader& operator=(const FileReader&) = delete;

  // Attributes of the root.
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] std::int64_t integer(const std::string& name, std::int64_t least = 0,
                                     std::int64_t most = std::numeric_limits<std::int64_t>::max()) const;
  [[nodiscard]] std::uint64_t hash(const std::string& name) const;
  [[nodiscard]] std::string word(const std::string& name) const;
  [[nodiscard]] std::uint64_t fingerprint() const { return hash("fingerprint"); }

  /// A whole column.
  template <class T>
  [[nodiscard]] std::vector<T> read(const std::string& name) const;
  /// A whole column that must have this many rows.
  template <class T>
  [[nodiscard]] std::vector<T> read(const std::string& name, std::uint64_t rows) const;
  [[nodiscard]] std::string read_text(const std::string& name) const;

  void require(bool condition, std::string_view fault) const {
    if (!condition) throw_damaged(path_, fault);
  }

 private:
  friend class ChunkReader;

  /// Passes on the result of a library call, unless it is a failure.
  Handle::Id check(Handle::Id result) const;
  [[nodiscard]] Handle open_attribute(const std::string& name) const;

  std::filesystem::path path_;
  std::uint64_t bytes_;
  Handle file_;
};

/// The part of a column that does not depend on its type. It must not outlive its file. Threads may each use
/// their own at once.
class ChunkReader {
 public:
  ChunkReader(const FileReader& file, std::string name, Element element);
  ChunkReader(ChunkReader&&) = default;
  ~ChunkReader();

  [[nodiscard]] std::uint64_t rows() const { return rows_; }
  void require_rows(std::uint64_t rows) const;

 protected:
  void require_range(std::uint64_t first, std::uint64_t count) const;
  void copy_rows(std::uint64_t first, std::span<std::byte> out);

 private:
  void load_chunk(std::uint64_t first_row);

  const FileReader& file_;
  std::string name_;
  Handle dataset_;
  std::size_t width_ = 0;
  std::uint64_t rows_ = 0;
  std::uint64_t chunk_rows_ = 0;
  /// The latest chunk stays, so that reading in rising order decodes each once.
  std::vector<std::byte> chunk_;
  std::uint64_t loaded_row_ = std::numeric_limits<std::uint64_t>::max();
};

template <class T>
class ColumnReader : public ChunkReader {
 public:
  ColumnReader(const FileReader& file, std::string name)
      : ChunkReader(file, std::move(name), kElementOf<T>) {}
  ColumnReader(const FileReader& file, std::string name, std::uint64_t expected_rows)
      : ColumnReader(file, std::move(name)) {
    require_rows(expected_rows);
  }

  std::vector<T> read(std::uint64_t first, std::uint64_t count) {
    require_range(first, count);
    std::vector<T> values(count);
    copy_rows(first, std::as_writable_bytes(std::span(values)));
    return values;
  }
};

template <class T>
std::vector<T> FileReader::read(const std::string& name) const {
  ColumnReader<T> column(*this, name);
  return column.read(0, column.rows());
}

template <class T>
std::vector<T> FileReader::read(const std::string& name, std::uint64_t rows) const {
  return ColumnReader<T>(*this, name, rows).read(0, rows);
}

}  // namespace oscillon::hdf5
