#pragma once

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

  bool operator==(const LinkTally&) const = default;
};

/// Latencies within 1% of each other.
struct LatencyBin {
  std::uint64_t count = 0;
  Time most = 0;
  __uint128_t sum = 0;

  bool operator==(const LatencyBin&) const = default;
};

/// What a fabric, or a part of it, has carried. Those of the parts add up, in any order.
struct FabricTally {
  std::vector<LinkTally> links;
  /// From an emission to its arrival at each tile that has a target, without --delay. Up to the last in use.
  std::vector<LatencyBin> latencies;
  /// Packets that reached a tile with no target.
  std::uint64_t filtered = 0;
  /// By station: the outlets for which it keeps a route, a copy or a filter. Empty until they are counted.
  std::vector<std::uint64_t> table_entries;

  void add_arrival(const Destination& destination, Time latency, std::uint64_t times = 1) {
    if (destination.targets == 0) {
      filtered += times;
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

  FabricTally& operator+=(const FabricTally& other);
  bool operator==(const FabricTally&) const = default;
};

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
