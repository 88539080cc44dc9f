#pragma once

#include <bit>
#include <utility>
#include <vector>

#include "actors/virtual/kernel/packet.hpp"
#include "model/containers/chained_log.hpp"
#include "model/random.hpp"

namespace oscillon {

/// Emissions that were dealt with ahead of their arrival, for as long as they may be in flight. It matters if
/// a random delay lets a later one overtake them, or if a cycle ends meanwhile.
class EarlyLog {
 public:
  struct Entry {
    Time time;
    Packet packet;
    /// Whether it was only counted, and not delivered early.
    bool is_skipped;
    bool is_taken;
  };

  explicit EarlyLog(std::size_t sources) : chains_(std::bit_ceil(sources / kSourcesForAChain + 1)) {}

  void add(const Packet& packet, Time time, bool is_skipped) {
    log_.add(chain_of(packet.source)) = {time, packet, is_skipped, false};
  }
  /// Entries come in up to a flight late, so this keeps them for two.
  void tidy(Time now, Time longest_flight) {
    log_.forget([&](const Entry& entry) { return entry.time + 2 * longest_flight < now; });
  }

  /// Visits a source's entries, which it then no longer has.
  void take(NodeId source, const auto& visit) {
    const auto& chain = chain_of(source);
    log_.follow(chain, [&](Entry& entry) {
      if (entry.packet.source != source) return &chain_of(entry.packet.source) == &chain;
      // With one that was taken, all before it were.
      if (std::exchange(entry.is_taken, true)) return false;
      visit(entry);
      return true;
    });
  }

  void for_each_skipped(const auto& visit) const {
    log_.follow_all([&](const Entry& entry) {
      if (entry.is_skipped && !entry.is_taken) visit(entry.packet, entry.time);
      return true;
    });
  }

 private:
  static constexpr std::size_t kSourcesForAChain = 16;

  std::uint32_t& chain_of(NodeId source) { return chains_[scramble(source) & (chains_.size() - 1)]; }

  ChainedLog<Entry> log_;
  /// By a hash of the source.
  std::vector<std::uint32_t> chains_;
};

}  // namespace oscillon
