#include "router/figures/tally.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {
namespace {

template <class T>
void add_each(std::vector<T>& sums, const std::vector<T>& parts) {
  sums.resize(std::max(sums.size(), parts.size()));
  for (std::size_t index = 0; index < parts.size(); ++index) sums[index] += parts[index];
}

template <class T>
void add_each(SparseColumn<T>& sums, const SparseColumn<T>& parts) {
  sums.length = std::max(sums.length, parts.length);
  if (parts.rows.empty()) return;
  const auto before = std::exchange(sums.rows, {});
  sums.rows.reserve(before.size() + parts.rows.size());
  auto next = before.begin();
  for (const auto& part : parts.rows) {
    while (next != before.end() && next->index < part.index) sums.rows.push_back(*next++);
    sums.rows.push_back(part);
    if (next != before.end() && next->index == part.index) sums.rows.back().value += (next++)->value;
  }
  sums.rows.insert(sums.rows.end(), next, before.end());
}

void add_arrivals(ArrivalTally& sum, const ArrivalTally& part) {
  add_each(sum.latencies, part.latencies);
  sum.filtered += part.filtered;
  sum.turned_away += part.turned_away;
}

template <class T>
std::vector<T> dense_column(const SparseColumn<T>& column) {
  std::vector<T> values(column.length);
  for (const auto& [index, value] : column.rows) values[index] = value;
  return values;
}

template <class T>
SparseColumn<T> sparse_column(const std::vector<T>& values) {
  SparseColumn<T> column{values.size(), {}};
  for (std::size_t index = 0; index < values.size(); ++index) column.append(index, values[index]);
  return column;
}

}  // namespace

FabricTally& FabricTally::operator+=(const FabricTally& other) {
  add_arrivals(*this, other);
  add_each(links, other.links);
  add_each(table_entries, other.table_entries);
  return *this;
}

SparseTally& SparseTally::operator+=(const SparseTally& other) {
  add_arrivals(*this, other);
  add_each(links, other.links);
  add_each(table_entries, other.table_entries);
  return *this;
}

FabricTally to_dense(const SparseTally& tally) {
  return {ArrivalTally(tally), dense_column(tally.links), dense_column(tally.table_entries)};
}

SparseTally to_sparse(const FabricTally& tally) {
  return {ArrivalTally(tally), sparse_column(tally.links), sparse_column(tally.table_entries)};
}

}  // namespace oscillon
