#include "model/clock/normal.hpp"

namespace oscillon {
namespace {

// These only add, multiply and divide, which IEEE 754 rounds alike everywhere.

constexpr double kLargestDeviate = 5.3;
constexpr double kRootOfTwoOverPi = 0.7978845608028654;

/// Of positive terms, each of which is the one before times `ratio(n)`, for n from 1.
double sum_of_series(double first, const auto& ratio) {
  double sum = 0;
  for (double term = first, n = 1; sum + term != sum; term *= ratio(n++)) sum += term;
  return sum;
}

/// The size that is exceeded with this chance, by Newton's method from a smaller one.
double size_exceeded_with(double chance, double size) {
  for (double step = 1; step > 1e-9; size += step) {
    const double square = size * size;
    const double density = kRootOfTwoOverPi / sum_of_series(1, [&](double n) { return square / (2 * n); });
    const double within = density * sum_of_series(size, [&](double n) { return square / (2 * n + 1); });
    step = (1 - within - chance) / density;
  }
  return size;
}

}  // namespace

const NormalTable& NormalTable::get() {
  static const NormalTable table;
  return table;
}

NormalTable::NormalTable() {
  double size = 0;
  const auto fill = [&](auto& knots, double chance_of_a_step) {
    for (std::uint64_t step = kSteps; step > 0; --step) {
      size = size_exceeded_with(static_cast<double>(step) * chance_of_a_step, size);
      knots[step] = share_of(size);
    }
    knots[0] = share_of(kLargestDeviate);
  };
  fill(body_, 1.0 / kSteps);
  fill(tail_, 1.0 / kSteps / kSteps);
}

}  // namespace oscillon
