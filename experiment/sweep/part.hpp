#pragma once

#include <cstdint>
#include <string>

namespace oscillon {

/// One of the shares into which a study's runs are dealt.
struct SweepPart {
  /// From 1.
  std::uint32_t number = 1;
  std::uint32_t count = 1;

  /// Reads K/N.
  static SweepPart parse(const std::string& text);

  [[nodiscard]] bool is_whole() const { return count == 1; }
  [[nodiscard]] bool holds(std::size_t run) const;
  /// For its files' names, as in 3-of-8.
  [[nodiscard]] std::string name() const;
};

}  // namespace oscillon
