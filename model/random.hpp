#pragma once

// Philox needs no vector types, and their headers would add a second to the build of nearly every file.
#ifndef R123_USE_SSE
#define R123_USE_SSE 0
#endif
#include <Random123/philox.h>

#include <cstdint>

namespace oscillon {

/// Each use of chance has its own stream. The numbers are part of every result: never reorder them.
enum class Purpose : std::uint64_t {
  kOscillator = 1,
  kPoissonTick = 2,
  kStartValue = 3,
  kStartState = 4,
  kDelivery = 5,
  kPlacement = 6,
  kGenerateFormula = 7,
  kGenerateGraph = 8,
  kSearch = 9,
  kFaults = 16,
  kJitter = 17,
  kDrift = 18,
};

/// Spreads the bits of a word over all 64: the finalizer of SplitMix64 (Steele, Lea and Flood, 2014).
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

/// The index-th of many draws from one key, far cheaper than a Philox call for each.
constexpr std::uint64_t subdraw(std::uint64_t key, std::uint64_t index) {
  return scramble(key + index * 0x9e3779b97f4a7c15);
}

/// Maps random bits to [0, bound).
constexpr std::uint64_t uniform_below(std::uint64_t bits, std::uint64_t bound) {
  return static_cast<std::uint64_t>((static_cast<__uint128_t>(bits) * bound) >> 64);
}

/// Maps random bits to [0, 1).
constexpr double uniform_unit(std::uint64_t bits) {
  return static_cast<double>(bits >> 11) * 0x1p-53;
}

/// Counter-based random numbers: a draw depends on the seed, the purpose and its counters alone.
class RandomStream {
 public:
  struct Bits {
    std::uint64_t first;
    std::uint64_t second;
  };

  RandomStream(std::uint64_t seed, Purpose purpose)
      : key_(philox(seed, static_cast<std::uint64_t>(purpose), 0).first) {}

  [[nodiscard]] Bits draw(std::uint64_t counter, std::uint64_t subcounter = 0) const {
    return philox(key_, counter, subcounter);
  }

 private:
  static Bits philox(std::uint64_t key, std::uint64_t counter, std::uint64_t subcounter) {
    const auto bits = r123::Philox2x64()({{counter, subcounter}}, {{key}});
    return {bits[0], bits[1]};
  }

  std::uint64_t key_;
};

}  // namespace oscillon
