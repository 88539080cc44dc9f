#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "model/reporting/error.hpp"

namespace oscillon {

/// Items that come and go by the million, named by 32 bits. Each has a member `next`, with which they make
/// chains. The place freed last is used first, since it is still in the cache.
template <class T>
class Pool {
 public:
  using Id = std::uint32_t;
  static constexpr Id kNone = std::numeric_limits<Id>::max();

  /// References to other items do not outlast it.
  Id make() {
    if (free_ == kNone) [[unlikely]]
      return grow();
    const Id id = free_;
    free_ = items_[id].next;
    return id;
  }
  void free(Id id) {
    items_[id].next = free_;
    free_ = id;
  }

  T& operator[](Id id) { return items_[id]; }
  const T& operator[](Id id) const { return items_[id]; }

 private:
  [[gnu::noinline]] Id grow() {
    if (items_.size() == kNone)
      throw UserError("the fabric holds more than 2^32 packets; use smaller buffers");
    items_.emplace_back();
    return static_cast<Id>(items_.size() - 1);
  }

  std::vector<T> items_;
  Id free_ = kNone;
};

}  // namespace oscillon
