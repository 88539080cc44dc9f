#include "actors/fabric_sum.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "actors/transport/collectives.hpp"

namespace oscillon {
namespace {

/// Rank r sums the r-th run of the rows, and rank 0 gathers the runs.
template <class T>
std::vector<T> sum_column(Transport& transport, const SparseColumn<T>& own, std::size_t length) {
  using Row = typename SparseColumn<T>::Row;
  if (length == 0) return {};
  const std::size_t run = (length + transport.size() - 1) / transport.size();
  std::vector<Bytes> messages(transport.size());
  for (const Row& row : own.rows) append_flat<Row>(messages[row.index / run], {&row, 1});

  const std::size_t first = std::min(length, transport.rank() * run);
  std::vector<T> sums(std::min(run, length - first));
  for (const Bytes& message : transport.all_to_all(std::move(messages))) {
    for (const auto& [index, value] : from_bytes<Row>(message)) sums[index - first] += value;
  }
  return gather_flat(transport, sums);
}

/// All ranks fill much the same bins, so these are reduced.
ArrivalTally sum_arrivals(Transport& transport, ArrivalTally tally, std::size_t bins) {
  // A sum of 128 bits goes in pieces, each with room for its carries.
  constexpr unsigned kPieces = 4;
  constexpr unsigned kPieceBits = 32;
  tally.latencies.resize(bins);
  std::vector<std::int64_t> sums{static_cast<std::int64_t>(tally.filtered),
                                 static_cast<std::int64_t>(tally.turned_away)};
  std::vector<std::int64_t> longest;
  for (const LatencyBin& bin : tally.latencies) {
    longest.push_back(bin.most);
    sums.push_back(static_cast<std::int64_t>(bin.count));
    for (unsigned piece = 0; piece < kPieces; ++piece)
      sums.push_back(static_cast<std::uint32_t>(bin.sum >> (piece * kPieceBits)));
  }
  transport.reduce(sums, Reduction::kSum);
  if (bins > 0) transport.reduce(longest, Reduction::kMost);

  auto next = sums.begin();
  const auto take = [&] { return static_cast<std::uint64_t>(*next++); };
  tally.filtered = take();
  tally.turned_away = take();
  for (std::size_t index = 0; index < bins; ++index) {
    LatencyBin& bin = tally.latencies[index] = {take(), longest[index], 0};
    for (unsigned piece = 0; piece < kPieces; ++piece) bin.sum += __uint128_t{take()} << (piece * kPieceBits);
  }
  return tally;
}

}  // namespace

FabricTally sum_fabric_tallies(Transport& transport, const SparseTally& own) {
  if (transport.size() == 1) return to_dense(own);
  std::array<std::int64_t, 3> lengths{std::ssize(own.latencies), static_cast<std::int64_t>(own.links.length),
                                      static_cast<std::int64_t>(own.table_entries.length)};
  transport.reduce(lengths, Reduction::kMost);
  const auto [bins, links, stations] = lengths;
  FabricTally sum{sum_arrivals(transport, own, bins), {}, {}};
  sum.links = sum_column(transport, own.links, links);
  sum.table_entries = sum_column(transport, own.table_entries, stations);
  if (!transport.is_root()) return {};
  return sum;
}

}  // namespace oscillon
