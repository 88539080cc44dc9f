#pragma once

#include <cstdint>

#include "actors/virtual/kernel/list_table.hpp"
#include "model/record.hpp"

namespace oscillon {

/// Targets that an event reaches at one instant. Most have one, which then needs no list.
struct Recipients {
  static constexpr std::uint32_t kMostOthers = 65535;

  /// With the event's code in its port.
  LocalTarget first;
  /// The others stand side by side in the ListTable, from this entry on.
  std::uint32_t next_entry;
  std::uint16_t others;
  std::uint16_t code;

  static Recipients of(LocalTarget target) { return {target, 0, 0, 0}; }

  [[nodiscard]] std::uint32_t size() const { return 1U + others; }
  [[gnu::always_inline]] void for_each(const ListTable& lists, const auto& visit) const {
    // Member by member, as they may just have been stored: a wider read would wait for the stores to retire.
    LocalTarget target{first.node, first.port};
    for (std::uint32_t entry = next_entry, left = others, own_code = code;; entry += lists.format.words()) {
      visit(target);
      if (left-- == 0) return;
      target = lists.target(entry);
      target.port ^= own_code;
    }
  }
};

/// Names an emission: its source above its number, which is the order of simultaneous arrivals.
struct EventName {
  std::uint64_t bits;

  static EventName of(NodeId source, std::uint32_t emission) {
    return {std::uint64_t{source} << 32 | emission};
  }

  [[nodiscard]] NodeId source() const { return static_cast<NodeId>(bits >> 32); }
  [[nodiscard]] std::uint32_t emission() const { return static_cast<std::uint32_t>(bits); }
  [[nodiscard]] Step arrival_at(Time time) const {
    return {time, StepKind::kArrival, source(), emission(), 0};
  }
};

struct DueEvent {
  Time time;
  EventName name;
  Recipients recipients;

  // Ties in time come and go at random, so neither of these branches.
  [[nodiscard]] bool is_step(Time at, EventName of) const {
    return (static_cast<std::uint64_t>(time ^ at) | (name.bits ^ of.bits)) == 0;
  }
  bool operator<(const DueEvent& other) const {
    // A target that comes first counts as a step that is a little earlier.
    return step() < other.step() + (recipients.first.node < other.recipients.first.node ? 1 : 0);
  }

 private:
  [[nodiscard]] __uint128_t step() const { return static_cast<__uint128_t>(time) << 64 | name.bits; }
};

}  // namespace oscillon
