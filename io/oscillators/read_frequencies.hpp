#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/oscillator.hpp"

// Ticks a cycle, one a line, as --frequencies takes them.

namespace oscillon {

struct FrequencyList {
  std::vector<double> values;
  /// For a later refusal of their number.
  std::string name;
  std::uint64_t last_line = 0;
};

/// Refuses a file with none, and any frequency that these oscillators cannot be tuned to.
FrequencyList read_frequencies(const std::string& path, const Oscillators& oscillators);

}  // namespace oscillon
