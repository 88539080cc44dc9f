#pragma once

#include <cstdint>
#include <optional>

#include "problems/labels.hpp"

namespace oscillon {

class ProblemKind;

/// How a file numbers its variables.
struct Numbering {
  std::uint32_t first = 1;
  std::uint32_t count = 0;
  const ProblemKind* kind = nullptr;
  Labels labels = nullptr;
};

/// The numbering that a file of this kind must follow. One of another kind is refused later, for that reason.
inline std::optional<Numbering> binding_on(const ProblemKind& kind, const std::optional<Numbering>& joins) {
  return joins && joins->kind == &kind ? joins : std::nullopt;
}

}  // namespace oscillon
