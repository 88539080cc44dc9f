#include "model/record.hpp"

#include <algorithm>

namespace oscillon {

void sort_records(std::vector<Record>& records) {
  const auto by_step = [](const Record& a, const Record& b) { return a.step < b.step; };
  const auto by_time = [](const Record& a, const Record& b) { return a.step.time < b.step.time; };
  // Logs come as a few runs in order of time, one from each worker, so merging beats sorting.
  std::vector<std::vector<Record>::iterator> bounds{records.begin()};
  while (bounds.back() != records.end()) {
    bounds.push_back(std::is_sorted_until(bounds.back(), records.end(), by_time));
  }
  const std::size_t runs = bounds.size() - 1;
  for (std::size_t width = 1; width < runs; width *= 2) {
    for (std::size_t run = 0; run + width < runs; run += 2 * width) {
      std::inplace_merge(bounds[run], bounds[run + width], bounds[std::min(run + 2 * width, runs)], by_time);
    }
  }
  for (auto first = records.begin(); first != records.end();) {
    auto last = first + 1;
    while (last != records.end() && last->step.time == first->step.time) ++last;
    if (!std::is_sorted(first, last, by_step)) std::stable_sort(first, last, by_step);
    first = last;
  }
}

}  // namespace oscillon
