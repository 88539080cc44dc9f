#pragma once

#include <cstdint>
#include <utility>

namespace oscillon::hdf5 {

/// Owns an identifier of the HDF5 library.
class Handle {
 public:
  using Id = std::int64_t;
  using Closer = int (*)(Id);

  Handle() = default;
  Handle(Id id, Closer closer) : id_(id), closer_(closer) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)), closer_(other.closer_) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    std::swap(closer_, other.closer_);
    return *this;
  }
  ~Handle() { close(); }

  [[nodiscard]] Id id() const { return id_; }
  [[nodiscard]] bool is_open() const { return id_ >= 0; }

  /// Negative on failure. It is never tried twice: the library crashes on a file that it failed to close.
  int close() noexcept;

 private:
  Id id_ = -1;
  Closer closer_ = nullptr;
};

}  // namespace oscillon::hdf5
