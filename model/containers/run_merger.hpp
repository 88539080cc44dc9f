#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace oscillon {

/// Merges runs that are each in order of `time`, and keeps the order within each.
template <class T>
class RunMerger {
 public:
  /// The result lasts until the next call, and as long as the runs.
  std::span<const T> merge(std::vector<std::span<const T>> runs) {
    std::size_t total = 0;
    for (const std::span<const T> run : runs) total += run.size();
    while (runs.size() > 1) {
      merged_.swap(spare_);
      merged_.resize(total);
      T* end = merged_.data();
      if (runs.size() % 2 != 0) runs.emplace_back();
      for (std::size_t pair = 0; pair < runs.size() / 2; ++pair) {
        const T* begin = end;
        end = std::ranges::merge(runs[2 * pair], runs[2 * pair + 1], end, {}, &T::time, &T::time).out;
        runs[pair] = {begin, end};
      }
      runs.resize(runs.size() / 2);
    }
    return runs.empty() ? std::span<const T>() : runs.front();
  }

 private:
  std::vector<T> merged_;
  std::vector<T> spare_;
};

}  // namespace oscillon
