#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "model/containers/jagged.hpp"

// Passes over a whole network that threads share. None has a result that depends on their number.

namespace oscillon {

/// How many of the threads on offer are worth starting for a pass over so many nodes. At least 1.
std::uint32_t threads_for(std::size_t nodes, std::uint32_t offered);

/// Calls work(part) for each part from 0, each on a thread of its own, and the first on the calling one.
/// That also takes the parts for which the system has no thread. Once all have ended, it throws what the
/// first failed part threw.
void in_parallel(std::uint32_t parts, const std::function<void(std::uint32_t part)>& work);

/// Indexes [first, last).
struct Stretch {
  std::uint32_t first;
  std::uint32_t last;
};

/// One of `parts` stretches of like length that make up [0, count).
inline Stretch stretch_of(std::uint64_t count, std::uint32_t part, std::uint32_t parts) {
  return {static_cast<std::uint32_t>(count * part / parts),
          static_cast<std::uint32_t>(count * (part + 1) / parts)};
}

/// The same for a table's rows, with a like number of items in each stretch.
template <class T>
Stretch rows_of(const Jagged<T>& table, std::uint32_t part, std::uint32_t parts) {
  const auto row_at = [&](std::uint32_t item) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(table.starts, item) - table.starts.begin());
  };
  const Stretch items = stretch_of(table.items.size(), part, parts);
  return {row_at(items.first), part + 1 == parts ? table.size() : row_at(items.last)};
}

/// Calls visit(index) for each in [0, count).
template <class Visit>
void for_each_in_parallel(std::size_t count, std::uint32_t threads, Visit visit) {
  in_parallel(threads, [&](std::uint32_t part) {
    const auto [first, last] = stretch_of(count, part, threads);
    for (std::uint32_t index = first; index < last; ++index) visit(index);
  });
}

/// Jagged::grouped of visit(0, add), visit(1, add) and so on. Each part has a table of all rows meanwhile.
template <class T, class Visit>
Jagged<T> grouped_in_parallel(std::size_t rows, std::uint32_t parts, Visit visit) {
  const auto alone = [&] {
    return Jagged<T>::grouped(rows, [&](auto add) {
      for (std::uint32_t part = 0; part < parts; ++part) visit(part, add);
    });
  };
  if (parts == 1) return alone();

  // First how many items each part has for each row, and then where its next one goes.
  std::vector<std::vector<std::uint32_t>> places(parts);
  std::vector<std::uint64_t> totals(parts);
  in_parallel(parts, [&](std::uint32_t part) {
    places[part].resize(rows);
    totals[part] = Grouping<T>(places[part]).count([&](auto add) { visit(part, add); });
  });
  // Jagged::grouped has the words to refuse it.
  if (std::reduce(totals.begin(), totals.end()) > std::numeric_limits<std::uint32_t>::max()) return alone();

  Jagged<T> result;
  result.starts.resize(rows + 1);
  std::uint32_t next = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    for (auto& own : places) next += std::exchange(own[row], next);
    result.starts[row + 1] = next;
  }
  result.items.resize(next);
  in_parallel(parts, [&](std::uint32_t part) {
    Grouping<T>(places[part]).fill([&](auto add) { visit(part, add); }, result.items);
  });
  return result;
}

/// The same table, with row order[i] as row i.
template <class T>
Jagged<T> reordered(const Jagged<T>& table, std::span<const std::uint32_t> order, std::uint32_t threads) {
  constexpr std::size_t kRowsAhead = 8;
  const auto ahead = [&](std::size_t row, std::size_t steps) {
    return order[std::min(row + steps * kRowsAhead, order.size() - 1)];
  };
  Jagged<T> result;
  result.starts.resize(table.starts.size());
  result.items.resize(table.items.size());
  for_each_in_parallel(order.size(), threads, [&](std::uint32_t row) {
    __builtin_prefetch(&table.starts[ahead(row, 2)]);
    result.starts[row + 1] = static_cast<std::uint32_t>(table[order[row]].size());
  });
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  for_each_in_parallel(order.size(), threads, [&](std::uint32_t row) {
    __builtin_prefetch(&table.starts[ahead(row, 2)]);
    __builtin_prefetch(table[ahead(row, 1)].data());
    std::ranges::copy(table[order[row]], result[row].begin());
  });
  return result;
}

}  // namespace oscillon
