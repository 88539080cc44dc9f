#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace oscillon {

/// How likely probSAT (Balint and Schöning, 2012) is to flip a variable that would break so many clauses,
/// by the length of the clause that it is chosen from. Whole numbers, so that every machine draws alike.
class BreakWeights {
 public:
  /// Counts above the last level weigh as much as that.
  static constexpr std::uint32_t kLevels = 16;
  using Row = std::array<std::uint32_t, kLevels>;

  BreakWeights() {
    constexpr std::array kBases{2.85, 3.7, 5.1, 5.4};
    for (std::uint32_t breaks = 0; breaks < kLevels; ++breaks) {
      rows_[0][breaks] = whole(std::pow(0.9 + breaks, -2.06));
      for (std::size_t row = 0; row < kBases.size(); ++row)
        rows_[row + 1][breaks] = whole(1 / std::pow(kBases[row], breaks));
    }
  }

  /// The exponential form, base^-breaks, for every length. The base is at least 1.
  explicit BreakWeights(double base) {
    for (Row& row : rows_) {
      for (std::uint32_t breaks = 0; breaks < kLevels; ++breaks)
        row[breaks] = whole(1 / std::pow(base, breaks));
    }
  }

  [[nodiscard]] const Row& for_length(std::uint32_t length) const {
    return rows_[std::clamp(length, 3U, 7U) - 3];
  }
  static std::uint32_t level_of(std::uint32_t breaks) { return std::min(breaks, kLevels - 1); }

 private:
  static std::uint32_t whole(double weight) {
    return static_cast<std::uint32_t>(std::ceil(std::ldexp(weight, 28)));
  }

  /// Up to three literals, then four, five, six, and seven or more.
  std::array<Row, 5> rows_{};
};

}  // namespace oscillon
