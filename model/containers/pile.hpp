#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

namespace oscillon {

/// An array that the inner loop appends to. Unlike std::vector::push_back, `append() = {...}` stores the
/// members straight into place; building an item on the stack and copying it stalls the processor.
template <class T>
class Pile {
 public:
  Pile() = default;
  Pile(Pile&& other) noexcept { *this = std::move(other); }
  Pile& operator=(Pile&& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(end_, other.end_);
    std::swap(limit_, other.limit_);
    return *this;
  }
  ~Pile() = default;

  [[gnu::always_inline]] T& append() {
    if (end_ == limit_) [[unlikely]]
      grow();
    // A large pile has left the cache since it was last filled.
    __builtin_prefetch(end_ + 8, 1);
    return *end_++;
  }
  void drop_last(std::size_t count) { end_ -= count; }
  void clear() { end_ = items_.get(); }

  [[nodiscard]] const T* begin() const { return items_.get(); }
  [[nodiscard]] const T* end() const { return end_; }
  const T& operator[](std::size_t index) const { return items_[index]; }
  [[nodiscard]] bool empty() const { return begin() == end(); }
  [[nodiscard]] std::size_t size() const { return end() - begin(); }
  [[nodiscard]] std::size_t capacity() const { return limit_ - begin(); }

 private:
  [[gnu::noinline]] void grow() {
    const std::size_t room = 2 * size() + 16;
    auto larger = std::make_unique_for_overwrite<T[]>(room);
    end_ = std::copy(begin(), end(), larger.get());
    items_ = std::move(larger);
    limit_ = items_.get() + room;
  }

  std::unique_ptr<T[]> items_;
  T* end_ = nullptr;
  T* limit_ = nullptr;
};

}  // namespace oscillon
