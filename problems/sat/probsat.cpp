#include "problems/sat/probsat.hpp"

#include "model/random.hpp"
#include "problems/sat/break_weights.hpp"
#include "problems/sat/literals.hpp"

namespace oscillon {
namespace {

class ProbSat final : public Search {
 public:
  ProbSat(const Cnf& cnf, std::span<const Value> start, std::uint64_t seed)
      : breaks_(cnf.variables), key_(RandomStream(seed, Purpose::kSearch).draw(0).first) {
    for_each_clause_node(cnf, [&](NodeId /*node*/, std::span<const Literal> literals) {
      for (const Literal literal : literals) literals_.items.push_back(index_of(literal));
      literals_.end_row();
    });
    clauses_by_literal_ = Jagged<std::uint32_t>::grouped(2 * std::size_t{cnf.variables}, [&](auto add) {
      for (std::uint32_t clause = 0; clause < literals_.size(); ++clause) {
        for (const std::uint32_t literal : literals_[clause]) add(literal, clause);
      }
    });
    clauses_.resize(literals_.size());
    for (std::uint32_t clause = 0; clause < literals_.size(); ++clause) {
      Clause& counts = clauses_[clause];
      for (const std::uint32_t literal : literals_[clause]) {
        if (start[literal / 2] != literal % 2) continue;
        ++counts.true_literals;
        counts.mark ^= literal / 2;
      }
      if (counts.true_literals == 0) list_violated(clause);
      if (counts.true_literals == 1) ++breaks_[counts.mark];
    }
  }

  std::size_t advance(std::span<Flip> flips) override {
    std::size_t count = 0;
    for (; count < flips.size() && !violated_.empty(); ++count) {
      const std::uint32_t clause = violated_[uniform_below(subdraw(key_, ++draws_), violated_.size())];
      const std::uint32_t literal = choose(literals_[clause]);
      make_true(literal);
      flips[count] = {literal / 2, literal % 2, static_cast<std::uint32_t>(violated_.size())};
    }
    return count;
  }

 private:
  struct Clause {
    std::uint32_t true_literals = 0;
    /// Its true variables, XORed; or, while it has none, its place among the violated.
    std::uint32_t mark = 0;
  };

  std::uint32_t choose(std::span<const std::uint32_t> literals) {
    const BreakWeights::Row& row = weights_.for_length(static_cast<std::uint32_t>(literals.size()));
    const auto weight = [&](std::uint32_t literal) {
      return row[BreakWeights::level_of(breaks_[literal / 2])];
    };
    std::uint64_t total = 0;
    for (const std::uint32_t literal : literals) total += weight(literal);
    std::uint64_t draw = uniform_below(subdraw(key_, ++draws_), total);
    const std::uint32_t* chosen = literals.data();
    for (; draw >= weight(*chosen); ++chosen) draw -= weight(*chosen);
    return *chosen;
  }

  void make_true(std::uint32_t literal) {
    const NodeId variable = literal / 2;
    const auto gaining = clauses_by_literal_[literal];
    const auto losing = clauses_by_literal_[literal ^ 1];
    for (const std::uint32_t clause : gaining) __builtin_prefetch(&clauses_[clause]);
    for (const std::uint32_t clause : losing) __builtin_prefetch(&clauses_[clause]);
    for (const std::uint32_t clause : gaining) {
      Clause& counts = clauses_[clause];
      if (counts.true_literals == 0) {
        unlist_violated(clause);
        ++breaks_[variable];
      } else if (counts.true_literals == 1) {
        --breaks_[counts.mark];
      }
      ++counts.true_literals;
      counts.mark ^= variable;
    }
    for (const std::uint32_t clause : losing) {
      Clause& counts = clauses_[clause];
      --counts.true_literals;
      counts.mark ^= variable;
      if (counts.true_literals == 0) {
        list_violated(clause);
        --breaks_[variable];
      } else if (counts.true_literals == 1) {
        ++breaks_[counts.mark];
      }
    }
  }

  void list_violated(std::uint32_t clause) {
    clauses_[clause].mark = static_cast<std::uint32_t>(violated_.size());
    violated_.push_back(clause);
  }

  void unlist_violated(std::uint32_t clause) {
    const std::uint32_t place = clauses_[clause].mark;
    clauses_[violated_.back()].mark = place;
    violated_[place] = violated_.back();
    violated_.pop_back();
    clauses_[clause].mark = 0;
  }

  /// By clause, numbered by index_of().
  Jagged<std::uint32_t> literals_;
  Jagged<std::uint32_t> clauses_by_literal_;
  std::vector<Clause> clauses_;
  std::vector<std::uint32_t> breaks_;
  std::vector<std::uint32_t> violated_;
  BreakWeights weights_;
  std::uint64_t key_;
  std::uint64_t draws_ = 0;
};

}  // namespace

std::unique_ptr<Search> make_probsat(const Cnf& cnf, std::span<const Value> start, std::uint64_t seed) {
  return std::make_unique<ProbSat>(cnf, start, seed);
}

}  // namespace oscillon
