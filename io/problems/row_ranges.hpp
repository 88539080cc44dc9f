#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "problems/problem.hpp"

namespace oscillon {

/// Cuts a share of a table's rows into pieces: at least one, though it be empty.
class RowRanges {
 public:
  struct Range {
    std::size_t first;
    std::size_t count;
  };

  RowRanges(std::size_t rows, Share share, std::size_t most)
      : next_(share.first_of(rows)), end_(share.end_of(rows)), most_(most) {}

  std::optional<Range> next() {
    if (std::exchange(has_begun_, true) && next_ == end_) return std::nullopt;
    const std::size_t count = std::min(most_, end_ - next_);
    return Range{std::exchange(next_, next_ + count), count};
  }

 private:
  std::size_t next_;
  std::size_t end_;
  std::size_t most_;
  bool has_begun_ = false;
};

}  // namespace oscillon
