#pragma once

#include <cstdint>

#include "model/ids.hpp"
#include "model/random.hpp"

namespace oscillon {

/// A node's own source of noise, as part of its state: a counter with a random start, scrambled.
struct NodeDice {
  Word low;
  Word high;

  void seed(std::uint64_t bits) {
    low = static_cast<Word>(bits);
    high = static_cast<Word>(bits >> 32);
  }

  /// True with this probability.
  bool roll(double probability) {
    const std::uint64_t counter = std::uint64_t{high} << 32 | low;
    seed(counter + 1);
    return uniform_unit(subdraw(0, counter)) < probability;
  }
};

}  // namespace oscillon
