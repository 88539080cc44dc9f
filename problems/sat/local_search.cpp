#include "problems/sat/local_search.hpp"

#include <limits>

#include "model/random.hpp"
#include "problems/sat/check.hpp"
#include "problems/sat/tallies.hpp"

namespace oscillon {
namespace {

class Draws {
 public:
  explicit Draws(std::uint64_t seed) : key_(RandomStream(seed, Purpose::kSearch).draw(0).first) {}

  std::uint64_t below(std::uint64_t bound) { return uniform_below(subdraw(key_, ++count_), bound); }
  bool happens(double probability) { return uniform_unit(subdraw(key_, ++count_)) < probability; }
  std::uint32_t one_of(std::span<const std::uint32_t> items) { return items[below(items.size())]; }

 private:
  std::uint64_t key_;
  std::uint64_t count_ = 0;
};

// Each of these chooses the next literal to make true.

/// From a random violated clause, by a weight that falls with the break count.
struct ProbSat {
  using Tally = BreakCounts;
  BreakWeights weights;

  std::uint32_t choose(const Assignment& assignment, const Tally& breaks, Draws& draws) const {
    const auto literals = assignment.literals_of(draws.one_of(assignment.violated()));
    const BreakWeights::Row& row = weights.for_length(static_cast<std::uint32_t>(literals.size()));
    const auto weight = [&](std::uint32_t literal) {
      return row[BreakWeights::level_of(breaks.of_literal(literal))];
    };
    std::uint64_t total = 0;
    for (const std::uint32_t literal : literals) total += weight(literal);
    std::uint64_t draw = draws.below(total);
    const std::uint32_t* chosen = literals.data();
    for (; draw >= weight(*chosen); ++chosen) draw -= weight(*chosen);
    return *chosen;
  }
};

/// From a random violated clause, one with the least break count; unless that is not 0 and noise strikes.
struct WalkSat {
  using Tally = BreakCounts;
  double noise;

  std::uint32_t choose(const Assignment& assignment, const Tally& breaks, Draws& draws) const {
    const auto literals = assignment.literals_of(draws.one_of(assignment.violated()));
    std::uint32_t least = std::numeric_limits<std::uint32_t>::max();
    for (const std::uint32_t literal : literals) least = std::min(least, breaks.of_literal(literal));
    if (least > 0 && draws.happens(noise)) return draws.one_of(literals);
    const auto is_least = [&](std::uint32_t literal) { return breaks.of_literal(literal) == least; };
    std::uint64_t passed_over =
        draws.below(static_cast<std::uint64_t>(std::ranges::count_if(literals, is_least)));
    const std::uint32_t* chosen = literals.data();
    while (!is_least(*chosen) || passed_over-- > 0) ++chosen;
    return *chosen;
  }
};

/// Of all variables, one whose flip leaves the fewest clauses violated.
struct Gsat {
  using Tally = ScoreRanking;

  static std::uint32_t choose(const Assignment& assignment, const Tally& ranking, Draws& draws) {
    return assignment.false_literal_of(draws.one_of(ranking.best()));
  }
};

template <class Heuristic>
class LocalSearch final : public Search {
 public:
  LocalSearch(const SearchSetup& setup, const Heuristic& heuristic)
      : assignment_(setup.cnf, setup.start),
        tally_(assignment_),
        heuristic_(heuristic),
        draws_(setup.seed),
        fixed_(setup.fixed),
        empty_clauses_(count_empty_clauses(setup.cnf)),
        flips_in_a_try_(setup.restart > 0 ? setup.restart : std::numeric_limits<std::uint64_t>::max()),
        flips_left_(flips_in_a_try_) {}

  std::size_t advance(std::span<Flip> flips) override {
    std::size_t count = 0;
    for (; count < flips.size() && !assignment_.violated().empty(); ++count) {
      const std::uint32_t literal = next_literal();
      assignment_.make_true(literal, tally_);
      flips[count] = {literal / 2, literal % 2,
                      empty_clauses_ + static_cast<std::uint32_t>(assignment_.violated().size())};
    }
    return count;
  }

 private:
  std::uint32_t next_literal() {
    if (flips_left_ == 0) [[unlikely]] {
      while (redrawn_ < assignment_.variables()) {
        const NodeId variable = redrawn_++;
        if (draws_.happens(0.5) && !fixed_.value_of(variable)) return assignment_.false_literal_of(variable);
      }
      redrawn_ = 0;
      flips_left_ = flips_in_a_try_;
    }
    --flips_left_;
    return heuristic_.choose(assignment_, tally_, draws_);
  }

  Assignment assignment_;
  typename Heuristic::Tally tally_;
  Heuristic heuristic_;
  Draws draws_;
  FixedValues fixed_;
  std::uint32_t empty_clauses_;
  std::uint64_t flips_in_a_try_;
  std::uint64_t flips_left_;
  /// How far the present restart has come.
  NodeId redrawn_ = 0;
};

}  // namespace

std::unique_ptr<Search> make_probsat(const SearchSetup& setup, const BreakWeights& weights) {
  return std::make_unique<LocalSearch<ProbSat>>(setup, ProbSat{weights});
}

std::unique_ptr<Search> make_walksat(const SearchSetup& setup, double noise) {
  return std::make_unique<LocalSearch<WalkSat>>(setup, WalkSat{noise});
}

std::unique_ptr<Search> make_gsat(const SearchSetup& setup) {
  return std::make_unique<LocalSearch<Gsat>>(setup, Gsat{});
}

}  // namespace oscillon
