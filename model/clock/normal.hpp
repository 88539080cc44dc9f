#pragma once

#include <array>
#include <cmath>
#include <cstdint>

namespace oscillon {

/// A number in units of 2^-32.
using Share32 = std::int64_t;
inline constexpr Share32 kWholeShare = Share32{1} << 32;

inline Share32 share_of(double number) {
  return std::llround(number * 0x1p32);
}

/// Rounded to the nearest, so that a walk of small steps has no bias.
constexpr std::int64_t times_share(std::int64_t amount, Share32 share) {
  return static_cast<std::int64_t>((static_cast<__int128_t>(amount) * share + kWholeShare / 2) >> 32);
}

/// The standard normal distribution, cut off at 5.3. It is a table of quantiles that owes nothing to the
/// maths library, whose last digits differ between machines.
class NormalTable {
 public:
  /// It is made on the first call, in a few milliseconds.
  static const NormalTable& get();

  [[nodiscard]] Share32 deviate(std::uint64_t random_bits) const {
    const std::uint64_t step = (random_bits >> 53) % kSteps;
    // The outermost step is too curved for one straight line.
    const Share32* knots = step != 0 ? &body_[step] : &tail_[(random_bits >> 43) % kSteps];
    const auto along = static_cast<std::int64_t>(random_bits % (1U << kBitsAlong));
    const Share32 size = knots[0] - ((knots[0] - knots[1]) * along >> kBitsAlong);
    const std::int64_t sign = static_cast<std::int64_t>(random_bits) >> 63;
    return (size ^ sign) - sign;
  }

 private:
  static constexpr std::uint64_t kSteps = 1024;
  static constexpr int kBitsAlong = 30;

  NormalTable();

  /// Entry i is the size that a deviate exceeds with a chance of i / kSteps, or in the tail of i / kSteps^2.
  std::array<Share32, kSteps + 1> body_{};
  std::array<Share32, kSteps + 1> tail_{};
};

}  // namespace oscillon
