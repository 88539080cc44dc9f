#pragma once

#include <cstdint>
#include <optional>

#include "actors/virtual/kernel/node_head.hpp"
#include "model/rule.hpp"

namespace oscillon {

/// A sleeper's notes in its NodeHead. They hold its oscillator if they can, which they do for periods from 5
/// ns to half a microsecond or so. Waking it then waits for no other line of memory.
class Slumber {
 public:
  /// `oscillator` counts from the origin of the Clocks, among which the node's has this number.
  Slumber(std::uint32_t clock, std::optional<Oscillator> oscillator) {
    const bool fits = oscillator && oscillator->period >> 40 == 0 && oscillator->period >> 32 != 0 &&
                      oscillator->phase >> 39 == 0;
    const Oscillator kept = fits ? *oscillator : Oscillator{.period = 0, .phase = clock};
    low_period_ = static_cast<std::uint32_t>(kept.period);
    low_phase_ = static_cast<std::uint32_t>(kept.phase);
    high_period_ = static_cast<std::uint8_t>(kept.period >> 32);
    high_phase_ = (kept.phase >> 32) & 0x7f;
  }

  [[nodiscard]] bool has_oscillator() const { return high_period_ != 0; }
  [[nodiscard]] Oscillator oscillator() const {
    return {.period = std::uint64_t{high_period_} << 32 | low_period_,
            .phase = std::uint64_t{high_phase_} << 32 | low_phase_};
  }
  /// Only if it has none.
  [[nodiscard]] std::uint32_t clock() const { return low_phase_; }

  /// Whether an alarm is set for it, or will be at the end of the step.
  [[nodiscard]] bool is_awake() const { return is_awake_; }
  void set_awake(bool is_awake) { is_awake_ = is_awake; }

 private:
  [[gnu::packed, gnu::aligned(2)]] std::uint32_t low_period_;
  [[gnu::packed, gnu::aligned(2)]] std::uint32_t low_phase_;
  std::uint8_t high_period_;
  std::uint8_t high_phase_ : 7;
  bool is_awake_ : 1 = false;
};

template <class R>
bool is_idle([[maybe_unused]] const R& rule, [[maybe_unused]] NodeHead& node) {
  if constexpr (Sleepy<R>) return rule.is_idle(typename R::Node(node.memory()));
  return false;
}

}  // namespace oscillon
