#pragma once

#include <bit>
#include <utility>
#include <vector>

#include "actors/virtual/kernel/packet.hpp"
#include "model/containers/chained_log.hpp"
#include "model/random.hpp"

namespace oscillon {

/// The emissions that were delivered early or skipped, and that a random delay may yet let another overtake.
class EarlyLog {
 public:
  EarlyLog() = default;
  explicit EarlyLog(std::size_t nodes) : chains_(std::bit_ceil(nodes / kNodesForAChain + 1)) {}

  void add(const Packet& packet, Time time) { log_.add(chain_of(packet.source)) = {time, packet, true}; }
  /// Entries come in up to a flight late, so this keeps them for two.
  void tidy(Time now, Time longest_flight) {
    log_.forget([&](const Entry& entry) { return entry.time + 2 * longest_flight < now; });
  }

  /// Calls visit(packet, time) for each of a source's entries, which it then no longer has.
  void take(NodeId source, const auto& visit) {
    const auto& chain = chain_of(source);
    log_.follow(chain, [&](Entry& entry) {
      if (entry.packet.source != source) return &chain_of(entry.packet.source) == &chain;
      // With one that was taken, all before it were.
      if (!std::exchange(entry.is_open, false)) return false;
      visit(entry.packet, entry.time);
      return true;
    });
  }

 private:
  static constexpr std::size_t kNodesForAChain = 8;

  struct Entry {
    Time time;
    Packet packet;
    bool is_open;
  };

  std::uint32_t& chain_of(NodeId source) { return chains_[scramble(source) & (chains_.size() - 1)]; }

  ChainedLog<Entry> log_;
  /// By a hash of the source.
  std::vector<std::uint32_t> chains_;
};

}  // namespace oscillon
