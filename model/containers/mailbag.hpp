#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

namespace oscillon {

/// What one worker has to say to another, as flat items end to end. Those in one bag must have one alignment.
class Mailbag {
 public:
  template <class T>
  requires std::is_trivially_copyable_v<T>
  [[gnu::always_inline]] void put(const T& item) {
    if (size_ + sizeof item > room_) [[unlikely]]
      grow(sizeof item);
    char* end = bytes_.get() + size_;
    size_ += sizeof item;
    // A large bag has left the cache since it was last filled.
    __builtin_prefetch(end + 256, 1);
    // Unlike memcpy, this stores the members straight into place, and is not taken to change anything else.
    ::new (end) T(item);
  }

  void append(std::string_view mail) {
    if (size_ + mail.size() > room_) grow(mail.size());
    std::ranges::copy(mail, bytes_.get() + std::exchange(size_, size_ + mail.size()));
  }

  [[nodiscard]] std::string_view mail() const { return {bytes_.get(), size_}; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  void clear() { size_ = 0; }

 private:
  [[gnu::noinline]] void grow(std::size_t more) {
    room_ = 2 * (size_ + more) + 256;
    auto larger = std::make_unique_for_overwrite<char[]>(room_);
    std::copy_n(bytes_.get(), size_, larger.get());
    bytes_ = std::move(larger);
  }

  std::unique_ptr<char[]> bytes_;
  std::size_t size_ = 0;
  std::size_t room_ = 0;
};

/// Reads mail that holds items of one type, where it lies.
template <class T>
std::span<const T> items_in(std::string_view mail) {
  return {reinterpret_cast<const T*>(mail.data()), mail.size() / sizeof(T)};
}

}  // namespace oscillon
