#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/files.hpp"
#include "io/hdf5/format.hpp"
#include "io/hdf5/handle.hpp"

namespace oscillon::hdf5 {

class FileWriter;

/// The part of a column that does not depend on its type.
class ChunkWriter {
 public:
  ChunkWriter(FileWriter& file, std::string name, std::string units, Element element);
  virtual ~ChunkWriter() = default;

  /// Writes what is left and closes the dataset. Returns a hash of its name and content.
  std::uint64_t finish();

 protected:
  /// `rows` of the chunk are real, and the rest is padding.
  void write_chunk(std::span<const std::byte> chunk, std::size_t rows);
  [[nodiscard]] std::uint64_t written_rows() const { return written_rows_; }

 private:
  virtual void write_last_chunk() = 0;
  void create_dataset(std::size_t chunk_rows);

  FileWriter& file_;
  std::string name_;
  std::string units_;
  Element element_;
  Handle dataset_;
  std::uint64_t written_rows_ = 0;
  std::uint64_t hash_;
};

/// A one-dimensional dataset that grows at its end, holding one chunk in memory.
template <class T>
class ColumnWriter final : public ChunkWriter {
 public:
  ColumnWriter(FileWriter& file, std::string name, std::string units)
      : ChunkWriter(file, std::move(name), std::move(units), kElementOf<T>) {}

  [[nodiscard]] std::uint64_t rows() const { return written_rows() + filled_; }

  void push(T value) {
    (*buffer_)[filled_] = value;
    if (++filled_ == kChunkRows) write_buffer(kChunkRows);
  }

  void append(std::span<const T> values) {
    while (!values.empty()) {
      const std::size_t count = std::min(values.size(), kChunkRows - filled_);
      std::copy_n(values.data(), count, buffer_->data() + filled_);
      values = values.subspan(count);
      filled_ += count;
      if (filled_ == kChunkRows) write_buffer(kChunkRows);
    }
  }

 private:
  using Buffer = std::array<T, kChunkRows>;

  void write_buffer(std::size_t chunk_rows) {
    write_chunk(std::as_bytes(std::span(buffer_->data(), chunk_rows)), std::exchange(filled_, 0));
  }

  void write_last_chunk() override {
    if (filled_ == 0) return;
    // A short column gets one chunk of its own length.
    const std::size_t chunk_rows = written_rows() == 0 ? filled_ : kChunkRows;
    std::fill_n(buffer_->data() + filled_, chunk_rows - filled_, T{});
    write_buffer(chunk_rows);
  }

  /// Left untouched, so that a short column takes little real memory.
  std::unique_ptr<Buffer> buffer_ = std::make_unique_for_overwrite<Buffer>();
  std::size_t filled_ = 0;
};

struct WrittenFile {
  std::uint64_t bytes;
  std::uint64_t fingerprint;
};

/// A new file of attributes and columns. It appears under its name, whole, only on commit.
class FileWriter {
 public:
  FileWriter(const std::filesystem::path& path, std::string_view kind,
             PendingFile::Existing existing = PendingFile::Existing::kRefuse);

  // Attributes of the root.
  void set_integer(const std::string& name, std::int64_t value);
  void set_hash(const std::string& name, std::uint64_t value);
  void set_word(const std::string& name, std::string_view word);
  /// A word on how the file was made, which is no part of its fingerprint.
  void set_remark(const std::string& name, std::string_view word);

  /// The name may have one group before it, as in "nodes/id". The column lives as long as the file.
  template <class T>
  ColumnWriter<T>& column(std::string name, std::string units) {
    columns_.push_back(std::make_unique<ColumnWriter<T>>(*this, std::move(name), std::move(units)));
    return static_cast<ColumnWriter<T>&>(*columns_.back());
  }

  /// A column with one field of each item. `field` is a pointer to a member, or a function.
  template <class T, class Items, class Field = std::identity>
  void write(std::string name, std::string units, const Items& items, Field field = {}) {
    auto& out = column<T>(std::move(name), std::move(units));
    for (const auto& item : items) out.push(static_cast<T>(std::invoke(field, item)));
  }

  void write_text(std::string name, std::string_view text) {
    column<char>(std::move(name), "UTF-8 bytes").append(text);
  }

  WrittenFile commit();

 private:
  friend class ChunkWriter;

  /// Passes on the result of a library call, unless it is a failure.
  Handle::Id check(Handle::Id result) const;
  [[nodiscard]] Handle untimed_properties(Handle::Id kind) const;
  void make_group_of(const std::string& name);
  void write_attribute(Handle::Id object, const std::string& name, Handle::Id type, const void* value);
  void write_word(Handle::Id object, const std::string& name, std::string_view word);

  std::filesystem::path path_;
  // In this order, so that the datasets close before the file, and the file before its draft is removed.
  PendingFile pending_;
  Handle file_;
  std::vector<std::unique_ptr<ChunkWriter>> columns_;
  std::uint64_t fingerprint_ = 0;
};

}  // namespace oscillon::hdf5
