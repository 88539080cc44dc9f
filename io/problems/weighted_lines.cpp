#include "io/problems/weighted_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ranges>

#include "io/problems/dimacs_header.hpp"
#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

bool joins_the_same(const WeightedPair& one, const WeightedPair& other) {
  return one.low == other.low && one.high == other.high;
}

}  // namespace

double take_weight(Scanner& in) {
  const double weight = in.take_real("a weight");
  if (std::abs(weight) > kLargestWeight)
    in.fail(fmt::format("the weight {} is past the limit of {}", weight, kLargestWeight));
  return weight;
}

double take_closing_weight(Scanner& in) {
  if (!in.find_word_in_line()) in.fail_expecting("a weight");
  const double weight = take_weight(in);
  if (in.find_word_in_line()) {
    in.fail(
        fmt::format("a line has two numbers and a weight, but {} follows them; write a weight with a decimal "
                    "point and no other separator, and a formula with its 'p cnf' header",
                    in_quotes(in.word())));
  }
  return weight;
}

void append_pair(const Scanner& in, WeightedPair pair, std::vector<WeightedPair>& pairs) {
  if (pairs.size() == kMaxEdges) in.fail(fmt::format("the list passes the limit of {} lines", kMaxEdges));
  pairs.push_back(pair);
}

std::uint32_t read_counted_pairs(Scanner& in, const CountedTerms& terms,
                                 const std::function<double(std::uint32_t, std::uint32_t)>& weigh,
                                 std::vector<WeightedPair>& pairs) {
  const std::uint64_t header_line = in.line();
  const std::uint32_t variables = take_header_count(in, terms.variables, kMaxNodes);
  const std::uint32_t promised = take_header_count(in, terms.pairs, kMaxEdges);
  if (in.find_word_in_line())
    in.fail_expecting(
        fmt::format("the end of the line after the numbers of {} and {}", terms.variables, terms.pairs));
  const std::string what = fmt::format("a {} number", terms.variable);
  const auto take_variable = [&] {
    const std::int64_t number = in.take_integer_in_line(what);
    if (number < 1 || number > variables) {
      in.fail(fmt::format("{} {} is out of range: the header declares {} {}, which count from 1",
                          terms.variable, number, variables, terms.variables));
    }
    return static_cast<std::uint32_t>(number);
  };
  in.require_lone_c();
  while (in.find_word()) {
    const std::uint32_t one = take_variable();
    const std::uint32_t other = take_variable();
    if (pairs.size() == promised)
      in.fail(fmt::format("the header promises {} {}, but the file lists more", promised, terms.pairs));
    pairs.push_back({one - 1, other - 1, weigh(one, other)});
  }
  if (pairs.size() < promised) {
    throw UserError(in.name(), header_line,
                    fmt::format("the header promises {} {}, but the file lists {}: it is cut short, or the "
                                "header is wrong",
                                promised, terms.pairs, pairs.size()));
  }
  return variables;
}

void settle_repeats(std::vector<WeightedPair>& pairs, const std::string& file, const Warn& warn) {
  std::vector<WeightedPair> turned;
  for (const WeightedPair& pair : pairs) {
    if (pair.low > pair.high) turned.push_back({pair.high, pair.low, pair.weight});
  }
  std::erase_if(pairs, [](const WeightedPair& pair) { return pair.low > pair.high; });
  sort_pairs(pairs);
  sort_pairs(turned);
  auto between_two =
      pairs | std::views::filter([](const WeightedPair& pair) { return pair.low != pair.high; });
  if (!turned.empty() && std::ranges::equal(between_two, turned)) {
    if (warn) warn(file + ": every pair is listed in both directions with one weight, and counts once");
  } else {
    pairs.insert(pairs.end(), turned.begin(), turned.end());
    sort_pairs(pairs);
  }
  if (warn && std::ranges::adjacent_find(pairs, joins_the_same) != pairs.end())
    warn(file + ": some pairs are listed more than once, and their weights add up");
}

}  // namespace oscillon
