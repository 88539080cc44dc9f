#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

namespace oscillon {

/// Numbers some ids from 0, in rising order. Its memory grows with their count, whatever their range.
class IdIndex {
 public:
  static constexpr std::uint32_t kAbsent = std::numeric_limits<std::uint32_t>::max();

  /// All ids below the count, which takes no table.
  explicit IdIndex(std::uint32_t count = 0) : size_(count) {}

  /// They must be rising.
  explicit IdIndex(std::vector<std::uint32_t> ids) : size_(static_cast<std::uint32_t>(ids.size())) {
    if (ids.empty() || ids.back() == size_ - 1) return;
    ids_ = std::move(ids);
    ids_.shrink_to_fit();
    shift_ = static_cast<unsigned>(std::bit_width(ids_.back() / size_)) + 1;
    starts_.resize((std::uint64_t{ids_.back()} >> shift_) + 2);
    for (const std::uint64_t id : ids_) ++starts_[(id >> shift_) + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] std::uint32_t id_at(std::uint32_t index) const { return ids_.empty() ? index : ids_[index]; }

  // A search takes two reads, one after the other.
  void prefetch_bucket(std::uint32_t id) const {
    if (!ids_.empty() && id <= ids_.back()) __builtin_prefetch(&starts_[std::uint64_t{id} >> shift_]);
  }
  void prefetch_ids(std::uint32_t id) const {
    if (!ids_.empty() && id <= ids_.back()) __builtin_prefetch(&ids_[starts_[std::uint64_t{id} >> shift_]]);
  }

  /// Or kAbsent.
  [[nodiscard]] std::uint32_t index_of(std::uint32_t id) const {
    if (ids_.empty()) return id < size_ ? id : kAbsent;
    if (id > ids_.back()) return kAbsent;
    const std::uint32_t* bucket = &starts_[std::uint64_t{id} >> shift_];
    std::uint32_t index = bucket[0];
    for (std::uint32_t count = bucket[1] - index; count > 1; count -= count / 2)
      index += ids_[index + count / 2] <= id ? count / 2 : 0;
    return ids_[index] == id ? index : kAbsent;
  }

 private:
  std::uint32_t size_;
  std::vector<std::uint32_t> ids_;
  /// Where the ids start that have each value above `shift_` bits: a few for each.
  std::vector<std::uint32_t> starts_;
  unsigned shift_ = 0;
};

}  // namespace oscillon
