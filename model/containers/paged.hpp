#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace oscillon {

/// A long array of which only some pages exist. The others take a bit for each item. Items never move.
template <class T>
class Paged {
 public:
  using Index = std::uint32_t;
  static constexpr Index kPageSize = 64;

  explicit Paged(std::size_t size = 0)
      : size_(static_cast<Index>(size)), pages_((size + kPageSize - 1) / kPageSize) {}

  [[nodiscard]] Index size() const { return size_; }
  /// How many items exist.
  [[nodiscard]] std::size_t held() const { return held_; }

  /// If the item's page is new, each item there starts as first_value(its index).
  T& hold(Index index, const auto& first_value) {
    if (!pages_[index / kPageSize]) [[unlikely]]
      make_page(index / kPageSize, first_value);
    return (*this)[index];
  }
  T& hold(Index index) {
    return hold(index, [](Index) { return T(); });
  }

  /// It must exist.
  T& operator[](Index index) { return pages_[index / kPageSize][index % kPageSize]; }

  /// Calls visit(index, item) for those that exist, in rising order.
  void for_each(const auto& visit) const {
    for (Index page = 0; page < pages_.size(); ++page) {
      const T* items = pages_[page].get();
      if (items == nullptr) continue;
      for (Index item = 0; item < length_of(page); ++item) visit(page * kPageSize + item, items[item]);
    }
  }

 private:
  [[nodiscard]] Index length_of(Index page) const { return std::min(kPageSize, size_ - page * kPageSize); }

  [[gnu::noinline]] void make_page(Index page, const auto& first_value) {
    auto items = std::make_unique_for_overwrite<T[]>(length_of(page));
    for (Index item = 0; item < length_of(page); ++item) items[item] = first_value(page * kPageSize + item);
    pages_[page] = std::move(items);
    held_ += length_of(page);
  }

  Index size_;
  std::size_t held_ = 0;
  std::vector<std::unique_ptr<T[]>> pages_;
};

}  // namespace oscillon
