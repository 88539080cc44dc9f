#pragma once

#include <optional>
#include <vector>

#include "actors/virtual/kernel/packet.hpp"

namespace oscillon {

/// The emissions that were delivered early and may yet be overtaken. That seldom happens, so adding one is
/// cheap, and finding one is a scan.
class EarlyLog {
 public:
  struct Entry {
    Packet packet;
    Time time;
  };

  /// The bound keeps a scan short. While the log is full, nothing that would need it is delivered early.
  [[nodiscard]] bool has_room() const { return entries_.size() - first_ < kMostEntries; }
  void add(const Packet& packet, Time time);
  void forget_before(Time time) {
    while (first_ < entries_.size() && entries_[first_].time < time) ++first_;
  }
  /// Removes one of a source's entries, if it has any.
  std::optional<Entry> take(NodeId source);

 private:
  static constexpr std::size_t kMostEntries = 1U << 15;

  std::vector<Entry> entries_;
  /// The entries' sources, in the one type of four bytes for which the C library has a vectorised search.
  std::vector<wchar_t> sources_;
  /// Those before this are forgotten.
  std::size_t first_ = 0;
};

}  // namespace oscillon
