#pragma once

#include <cmath>
#include <numbers>

namespace oscillon {

/// The natural one, of a positive number. Unlike log(), it rounds alike on every machine.
inline double portable_log(double number) {
  int exponent = 0;
  const double mantissa = std::frexp(number, &exponent);
  const double ratio = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (int odd = 33; odd > 0; odd -= 2) series = series * ratio * ratio + 2.0 / odd;
  return series * ratio + exponent * std::numbers::ln2;
}

}  // namespace oscillon
