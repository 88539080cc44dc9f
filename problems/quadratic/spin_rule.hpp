#pragma once

#include <algorithm>
#include <array>

#include "model/rule_book.hpp"
#include "problems/quadratic/cooling.hpp"

namespace oscillon {

/// A variable of the `ising` network. It keeps its field from what its neighbours last said. On its tick it
/// flips by the Metropolis rule, at a temperature that falls with its own count of ticks, and says so.
///
/// Output 1 + v says that its value is v. Input 2 * (k + 1) + v says the same of its neighbour k.
struct Spin : RuleDefaults {
  /// Begins the next anneal, which is twice as long as the last.
  static constexpr Port kCue = 1;
  static constexpr Port input_of(std::uint32_t neighbour) { return 2 * (neighbour + 1); }

  /// No field is further from 0, but for the rounding of its weights.
  static constexpr int kFieldBits = 29;
  static constexpr int kKickFractionBits = 11;
  static constexpr int kPaceFractionBits = 40;
  /// No run is long enough for more.
  static constexpr std::size_t kMostAnneals = 64;

  struct State {
    std::int32_t field;
    /// In this anneal.
    std::uint32_t ticks;
    /// A linear congruential generator, whose high bits choose each kick.
    std::uint32_t dice;
    std::uint8_t value;
    /// Its place in `paces`.
    std::uint8_t anneals : 6;
    std::uint8_t is_fixed : 1;
    /// Counted only if it repeats itself.
    std::uint16_t silent_ticks;
  };
  /// For each neighbour, an even weight plus the value that it last said.
  using Node = Memory<State, std::int32_t>;

  struct Stage {
    std::int32_t temperature;
    std::int32_t reluctance;
  };

  /// Stages a tick, by anneal.
  std::array<std::uint64_t, kMostAnneals> paces{};
  /// It says its value again after so many silent ticks, unless this is 0.
  std::uint16_t repeat = 0;
  std::array<Stage, kCoolingStages> stages{};
  std::array<std::int16_t, 1U << kKickBits> kicks{};

  /// The settings are its bias, and then the weights. With neither, it keeps its start value.
  static std::size_t cell_count(Settings settings) { return settings.size() - 1; }
  static void configure(Node node, Settings settings) {
    node->field = static_cast<std::int32_t>(settings[0]);
    node->is_fixed = settings.size() == 1 && settings[0] == 0 ? 1 : 0;
    for (std::size_t cell = 0; cell + 1 < settings.size(); ++cell)
      node[cell] = static_cast<std::int32_t>(settings[cell + 1]);
  }
  static void start(Node node, Value value, std::uint64_t random) {
    node->value = value & 1;
    node->dice = static_cast<std::uint32_t>(random);
  }
  static Value value(Node node) { return node->value; }
  static Port announcement(Node node) { return 1U + node->value; }

  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output - 1)}; }
  static constexpr bool kMayHearTwice = true;
  static bool is_latch(Port input) { return input != kCue; }
  static std::size_t cell_of(Port input) { return input / 2 - 1; }

  static void absorb(Node node, Port input) {
    if (input == kCue) [[unlikely]] {
      node->ticks = 0;
      ++node->anneals;
      return;
    }
    std::int32_t& cell = node[cell_of(input)];
    const std::int32_t step = static_cast<std::int32_t>(input & 1) - (cell & 1);
    node->field += step * (cell & ~1);
    cell += step;
  }

  void tick(Node node, auto& out) const {
    if (wants_to_flip(node) && node->is_fixed == 0) {
      node->value ^= 1;
    } else if (repeat == 0 || ++node->silent_ticks < repeat) {
      return;
    }
    node->silent_ticks = 0;
    out.emit(announcement(node));
  }

 private:
  [[nodiscard]] bool wants_to_flip(Node node) const {
    const std::uint64_t ticks = node->ticks++;
    const Stage stage =
        stages[std::min(ticks * paces[node->anneals] >> kPaceFractionBits, kCoolingStages - 1)];
    const std::int64_t kick = kicks[node->dice >> (32 - kKickBits)];
    node->dice = node->dice * 0x915f77f5U + 1;
    const std::int64_t rise = std::int64_t{node->field} * (1 - 2 * node->value);
    return rise * (1 << kKickFractionBits) < stage.temperature * (kick - stage.reluctance);
  }
};

}  // namespace oscillon
