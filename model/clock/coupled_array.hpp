#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/clock/clockwork.hpp"

namespace oscillon {

/// Runs the coupled clocks of one tile at a time. They fill an array row by row, and each tick pulls the
/// clocks beside, above and below it. Ticks go by picosecond, and then by place.
class CoupledArray {
 public:
  static constexpr std::uint32_t kWidth = 64;

  struct Tick {
    Time time;
    std::uint32_t place;
  };

  /// Takes the ticks in [from, to), where none is left before. They are valid until the next call.
  std::span<const Tick> run(const Clockwork& clockwork, std::span<ClockState> clocks, Time from, Time to);

 private:
  void run_span(const Clockwork& shared, std::span<ClockState> clocks, Time from, Time to);

  /// A tournament among the next ticks: entry i holds the earlier of entries 2i and 2i + 1.
  std::vector<std::uint64_t> earliest_;
  std::vector<Tick> ticks_;
};

}  // namespace oscillon
