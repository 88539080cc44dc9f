#pragma once

#include <cstdint>
#include <span>

#include "model/ids.hpp"

namespace oscillon {

/// A sequential local search, to compare the networks with. Its cycle is one flip.
class Search {
 public:
  struct Flip {
    NodeId variable;
    Value value;
    /// The constraints violated after it.
    std::uint32_t cost;
  };

  virtual ~Search() = default;
  /// Fills `flips`, unless it first meets all constraints that can be met. Returns how many it made.
  virtual std::size_t advance(std::span<Flip> flips) = 0;
};

}  // namespace oscillon
