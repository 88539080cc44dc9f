#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/text/scanner.hpp"
#include "problems/quadratic/quadratic.hpp"

// Lines of two numbers and a weight, as weighted graphs and QUBOs have them.

namespace oscillon {

/// Takes the word that was found.
double take_weight(Scanner& in);
/// Takes the next word, which must be the last of this line.
double take_closing_weight(Scanner& in);

/// Here and below, `low` and `high` stand as the file has them, and so in either order.
void append_pair(const Scanner& in, WeightedPair pair, std::vector<WeightedPair>& pairs);

/// What a format calls the things that its first line counts, and one of the first.
struct CountedTerms {
  std::string_view variables;
  std::string_view variable;
  std::string_view pairs;
};

/// Reads `N M`, and then M lines of two numbers from 1 to N, and returns N. At the rest of each line it calls
/// `weigh` with those two, which takes the weight.
std::uint32_t read_counted_pairs(Scanner& in, const CountedTerms& terms,
                                 const std::function<double(std::uint32_t, std::uint32_t)>& weigh,
                                 std::vector<WeightedPair>& pairs);

/// Makes the pairs as a Quadratic has them. If each is listed once in each direction, with one weight, it is
/// kept once. Other repeats stay, and so add up. It warns of both.
void settle_repeats(std::vector<WeightedPair>& pairs, const std::string& file, const Warn& warn);

}  // namespace oscillon
