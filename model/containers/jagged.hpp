#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "model/reporting/error.hpp"

namespace oscillon {

/// Rows of different lengths in two flat arrays: row i is items[starts[i], starts[i + 1]).
template <class T>
struct Jagged {
  std::vector<std::uint32_t> starts{0};
  std::vector<T> items;

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(starts.size() - 1); }
  [[nodiscard]] bool empty() const { return size() == 0; }

  std::span<const T> operator[](std::size_t row) const {
    return {items.data() + starts[row], items.data() + starts[row + 1]};
  }
  std::span<T> operator[](std::size_t row) {
    return {items.data() + starts[row], items.data() + starts[row + 1]};
  }

  /// Makes a row of the items appended since the last one.
  void end_row() { starts.push_back(checked_total(items.size())); }

  void push_row(std::span<const T> row) {
    items.insert(items.end(), row.begin(), row.end());
    end_row();
  }
  void push_row(std::initializer_list<T> row) { push_row(std::span<const T>(row.begin(), row.size())); }

  /// Groups items by row, keeping their order. `visit(add)` runs twice, and calls add(row, item) for each.
  template <class Visit>
  static Jagged grouped(std::size_t rows, Visit visit) {
    Jagged result;
    // Counts stand one place further on, so that filling moves each to the start of the next row.
    result.starts.assign(rows + 2, 0);
    std::size_t total = 0;
    visit([&](std::size_t row, const T& /*item*/) {
      ++result.starts[row + 2];
      ++total;
    });
    result.items.resize(checked_total(total));
    std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
    visit([&](std::size_t row, const T& item) { result.items[result.starts[row + 1]++] = item; });
    result.starts.pop_back();
    return result;
  }

  bool operator==(const Jagged&) const = default;

 private:
  static std::uint32_t checked_total(std::size_t total) {
    if (total > std::numeric_limits<std::uint32_t>::max()) {
      throw UserError("the network is too large: one of its tables passes the limit of 2^32 entries");
    }
    return static_cast<std::uint32_t>(total);
  }
};

}  // namespace oscillon
