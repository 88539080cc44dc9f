#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "model/reporting/error.hpp"

namespace oscillon {

/// The two passes of grouping items by row. Each takes the items in batches, so that cache misses overlap.
template <class T>
class Grouping {
 public:
  /// It has a cell for each row.
  explicit Grouping(std::span<std::uint32_t> cells) : cells_(cells) {}

  /// Adds each row's number of items to its cell, and returns the number of all.
  template <class Visit>
  std::size_t count(Visit visit) {
    std::size_t total = 0;
    in_batches(visit, [&](std::span<Entry> batch) {
      for (const Entry& entry : batch) ++cells_[entry.place];
      total += batch.size();
    });
    return total;
  }

  /// Puts each item where its row's cell says, and moves that on.
  template <class Visit>
  void fill(Visit visit, std::span<T> items) {
    in_batches(visit, [&](std::span<Entry> batch) {
      for (Entry& entry : batch) {
        entry.place = cells_[entry.place]++;
        __builtin_prefetch(&items[entry.place]);
      }
      for (const Entry& entry : batch) items[entry.place] = entry.item;
    });
  }

 private:
  struct Entry {
    std::size_t place;
    T item;
  };

  template <class Visit, class Take>
  void in_batches(Visit& visit, Take take) {
    std::array<Entry, 64> batch;
    std::size_t size = 0;
    visit([&](std::size_t row, const T& item) {
      __builtin_prefetch(&cells_[row]);
      batch[size++] = {row, item};
      if (size == batch.size()) take(std::span(batch).first(std::exchange(size, 0)));
    });
    take(std::span(batch).first(size));
  }

  std::span<std::uint32_t> cells_;
};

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
    const std::span cells(result.starts);
    result.items.resize(checked_total(Grouping<T>(cells.subspan(2)).count(visit)));
    std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
    Grouping<T>(cells.subspan(1)).fill(visit, result.items);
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
