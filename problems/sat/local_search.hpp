#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "problems/fixed_values.hpp"
#include "problems/sat/break_weights.hpp"
#include "problems/sat/cnf.hpp"
#include "problems/search.hpp"

// The sequential baselines for the networks.

namespace oscillon {

struct SearchSetup {
  const Cnf& cnf;
  std::span<const Value> start;
  std::uint64_t seed;
  /// After so many flips of the search, each variable flips with probability one half; 0 for never.
  std::uint64_t restart;
  /// No clause holds these, and no restart flips them.
  FixedValues fixed = {};
};

/// probSAT (Balint and Schöning, 2012).
std::unique_ptr<Search> make_probsat(const SearchSetup& setup, const BreakWeights& weights);

/// WalkSAT (Selman, Kautz and Cohen, 1994). `noise` is the probability of a random step.
std::unique_ptr<Search> make_walksat(const SearchSetup& setup, double noise);

/// GSAT (Selman, Levesque and Mitchell, 1992).
std::unique_ptr<Search> make_gsat(const SearchSetup& setup);

}  // namespace oscillon
