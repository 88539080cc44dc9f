#pragma once

#include <algorithm>
#include <bit>
#include <compare>
#include <cstdint>
#include <vector>

#include "model/router_state.hpp"

namespace oscillon {

struct LinkTally {
  /// That it began to send, lost or not.
  std::uint64_t packets = 0;
  /// Lost on it, or turned away by the full buffer at its end or the full source queue before it.
  std::uint64_t dropped = 0;
  /// The most packets in a buffer when one of them had to wait for this link.
  std::uint64_t queue_peak = 0;
  /// The picoseconds in which it had a packet ready and no credit.
  std::uint64_t stalled = 0;
  /// Among the dropped, those that the source queue and the buffer turned away.
  std::uint64_t source_drops = 0;
  std::uint64_t buffer_drops = 0;

  LinkTally& operator+=(const LinkTally& other) {
    return *this = {packets + other.packets,
                    dropped + other.dropped,
                    std::max(queue_peak, other.queue_peak),
                    stalled + other.stalled,
                    source_drops + other.source_drops,
                    buffer_drops + other.buffer_drops};
  }
  bool operator==(const LinkTally&) const = default;
};

/// Latencies within 1% of each other.
struct LatencyBin {
  std::uint64_t count = 0;
  Time most = 0;
  __uint128_t sum = 0;

  LatencyBin& operator+=(const LatencyBin& other) {
    return *this = {count + other.count, std::max(most, other.most), sum + other.sum};
  }
  bool operator==(const LatencyBin&) const = default;
};

/// What has reached the tiles, and what has not.
struct ArrivalTally {
  /// From an emission to its arrival at each tile that has a target, without --delay. Up to the last in use.
  std::vector<LatencyBin> latencies;
  /// Packets that reached a tile with no target.
  std::uint64_t filtered = 0;
  /// The targets of packets that found a buffer or a source queue full.
  std::uint64_t turned_away = 0;

  void add_arrival(const Destination& destination, Time latency, std::uint64_t times = 1) {
    if (destination.targets == 0) {
      filtered += times * (1 + destination.first_inlet);
      return;
    }
    constexpr unsigned kFineBits = 7;
    const auto bits = static_cast<std::uint64_t>(latency);
    const std::uint64_t shift = std::bit_width(bits >> (kFineBits + 1));
    const std::size_t index = (shift << kFineBits) + (bits >> shift);
    if (index >= latencies.size()) latencies.resize(index + 1);
    LatencyBin& bin = latencies[index];
    bin.count += times;
    bin.most = std::max(bin.most, latency);
    bin.sum += __uint128_t{bits} * times;
  }

  bool operator==(const ArrivalTally&) const = default;
};

/// What a fabric has carried. Tallies add up, in any order.
struct FabricTally : ArrivalTally {
  std::vector<LinkTally> links;
  /// By station: the outlets for which it keeps a route, a copy or a filter. Empty until they are counted.
  std::vector<std::uint64_t> table_entries;

  FabricTally& operator+=(const FabricTally& other);
  bool operator==(const FabricTally&) const = default;
};

/// Stands for a vector of this length, and leaves out its zeros.
template <class T>
struct SparseColumn {
  struct Row {
    std::size_t index;
    T value;
  };

  std::size_t length = 0;
  /// In rising order.
  std::vector<Row> rows;

  void append(std::size_t index, const T& value) {
    if (value != T()) rows.push_back({index, value});
  }
};

/// The FabricTally of one worker or rank, which has seen only some of the links.
struct SparseTally : ArrivalTally {
  SparseColumn<LinkTally> links;
  SparseColumn<std::uint64_t> table_entries;

  SparseTally& operator+=(const SparseTally& other);
};

FabricTally to_dense(const SparseTally& tally);
SparseTally to_sparse(const FabricTally& tally);

enum class Fate : std::uint32_t { kCarried, kLost, kDropped };

/// One packet taking one link, or being turned away where LinkTally::dropped counts it.
struct PacketRecord {
  /// When its fate was settled: at `start`, or with no rate limit already as it was emitted.
  Time settled;
  FabricEvent event;
  Time start;
  LinkId link;
  Fate fate;

  auto operator<=>(const PacketRecord&) const = default;
};

}  // namespace oscillon
