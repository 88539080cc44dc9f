#include <catch2/catch.hpp>

#include "problems/coloring/paper_rule.hpp"
#include "problems/sat/paper_rules.hpp"
#include "problems/sat/paper_wiring.hpp"
#include "problems/sat/quiet_rules.hpp"

namespace oscillon {
namespace {

using Ports = std::vector<Port>;

/// One node, driven by hand.
template <class R>
class Probe final : Outputs {
 public:
  Probe(R rule, const std::vector<Word>& settings, Value value = 0, std::uint64_t random = 0)
      : rule_(rule), memory_(rule_.memory_words(settings)) {
    rule_.configure(memory_.data(), settings);
    rule_.start(memory_.data(), value, random);
  }

  /// Gives it these inputs, where 0 is the tick, and returns what it emitted.
  Ports take(const Ports& inputs) {
    emitted_.clear();
    for (const Port port : inputs)
      port == 0 ? rule_.tick(memory_.data(), *this) : rule_.receive(memory_.data(), port, *this);
    return emitted_;
  }

 private:
  void emit(Port port) override {
    if (port != 0) emitted_.push_back(port);
  }

  RuleAdapter<R> rule_;
  std::vector<Word> memory_;
  Ports emitted_;
};

constexpr Port is_true(std::uint32_t literal) {
  return SatClause::input(literal, SatClause::kIsTrue);
}
constexpr Port breaks(std::uint32_t literal) {
  return SatClause::input(literal, SatClause::kBreak);
}

}  // namespace

TEST_CASE("a SAT variable advertises on its tick and on every input") {
  Probe variable(SatVariable{}, {}, 1);
  CHECK(variable.take({0, SatVariable::kSetTrue, SatVariable::kSetFalse, 0, SatVariable::kFlip}) ==
        Ports{2, 2, 1, 1, 2});
}

TEST_CASE("a violated clause sets the first variable with the least breaks, and forgets them") {
  const std::uint32_t length = GENERATE(3U, 5U);
  Probe clause(SatClause{}, {length});
  CHECK(clause.take({breaks(0), breaks(0), 0}) ==
        Ports{SatClause::set_output(1), SatClause::break_output(1)});
  CHECK(clause.take({0}) == Ports{SatClause::set_output(0), SatClause::break_output(0)});
}

TEST_CASE("a clause that rests on one literal sends its break, except every skip-th time") {
  const Port sent = SatClause::break_output(2);
  Probe clause(SatClause{}, {3});
  CHECK(clause.take({is_true(2), breaks(2), 0, 0}) == Ports{sent, sent});
  CHECK(clause.take({is_true(0), 0, 0, SatClause::input(0, SatClause::kIsFalse)}).empty());
  CHECK(clause.take({0}).empty());
  CHECK(clause.take({0}) == Ports{sent});

  Probe never_skips(SatClause{{}, 0}, {3});
  never_skips.take({is_true(2)});
  CHECK(never_skips.take(Ports(600, 0)) == Ports(600, sent));
}

TEST_CASE("a vertex in conflict takes by turns the least used colour and the next one") {
  Probe vertex(ColoringVertex{{}, 3}, {}, 0, 1);
  CHECK(vertex.take({1, 2, 0}) == Ports{3});
  CHECK(vertex.take({3, 1, 1, 0}) == Ports{1});
  // The least used colour may be its own, and the flag turns also without a conflict.
  CHECK(vertex.take({1, 2, 3, 0}) == Ports{1});
  CHECK(vertex.take({2, 0}) == Ports{1});
  CHECK(vertex.take({1, 2, 0}) == Ports{3});
}

TEST_CASE("a quiet variable speaks on a flip, and answers the clause that asks") {
  using Variable = QuietVariable;
  const auto repeat = static_cast<std::uint16_t>(GENERATE(0, 2));
  Probe variable(Variable{{}, repeat}, {20});
  CHECK(variable.take({0, Variable::input(0) + Variable::kSetTrue}) == Ports{2});
  CHECK(variable.take({0}) == (repeat == 0 ? Ports{} : Ports{2}));
  for (std::uint32_t clause = 0; clause < 20; ++clause) {
    CHECK(variable.take({Variable::input(7)}) == Ports{Variable::answer(7, std::min(clause, 15U))});
    variable.take({Variable::input(clause) + Variable::kRests});
  }
}

TEST_CASE("a quiet clause says when it starts and stops resting on a variable") {
  const auto news = QuietClause::input;
  Probe clause(QuietClause{}, {0, 1, 0});
  CHECK(clause.take({news(1, QuietClause::kIsTrue)}).empty());
  CHECK(clause.take({0, 0}) == Ports{QuietClause::output(1, QuietVariable::kRests)});
  CHECK(clause.take(
            {news(2, QuietClause::kIsTrue), news(2, QuietClause::kIsTrue), news(1, QuietClause::kIsFalse)}) ==
        Ports{QuietClause::output(1, QuietVariable::kRestsNoMore),
              QuietClause::output(2, QuietVariable::kRests)});
}

TEST_CASE("a violated quiet clause sets a variable by probSAT's weights, once all have answered") {
  const auto answer = [](std::uint32_t literal, std::uint32_t level) {
    return QuietClause::input(literal, QuietClause::kAnswer) + level;
  };
  const auto ask = [](std::uint32_t literal) { return QuietClause::output(literal, QuietVariable::kAsk); };
  Probe clause(QuietClause{}, {0, 1, 0});
  CHECK(clause.take({0, answer(0, 1), answer(0, 1), answer(2, 2), 0}) ==
        Ports{ask(0), ask(1), ask(2), ask(1)});
  REQUIRE(clause.take({answer(1, 0)}).size() == 1);

  constexpr int kRounds = 5000;
  double second_chosen = 0;
  for (int round = 0; round < kRounds; ++round) {
    const Ports said = clause.take({0, answer(0, 1), answer(1, 0), answer(2, 2)});
    second_chosen += said.back() == QuietClause::output(1, QuietVariable::kSetFalse) ? 1 : 0;
  }
  const auto weight = [](double breaks) { return std::pow(0.9 + breaks, -2.06); };
  CHECK(second_chosen / kRounds == Approx(weight(0) / (weight(0) + weight(1) + weight(2))).margin(0.02));
}

TEST_CASE("SAT wiring drops repeats and tautologies, and breaks go to the opposite literal") {
  Cnf cnf{2, {}};
  cnf.clauses.push_row({1, 1, 2});
  cnf.clauses.push_row({1, 2, -2});
  cnf.clauses.push_row({-2});
  const Network network = wire_sat(cnf);
  REQUIRE(network.size() == 4);
  const auto targets = [&](NodeId node, std::uint32_t outlet) {
    const auto list = network.lists[network.outlets[node][outlet]];
    return std::vector<Target>(list.begin(), list.end());
  };
  CHECK(targets(1, 0) == std::vector<Target>{{2, SatClause::input(1, SatClause::kIsFalse)}, {3, is_true(0)}});
  CHECK(targets(3, 0) == std::vector<Target>{{1, SatVariable::kSetFalse}});
  CHECK(targets(3, 1) == std::vector<Target>{{2, breaks(1)}});
  CHECK(targets(2, 1).empty());
  CHECK(network.lists.items.size() <= sat_size(cnf).targets);
}

}  // namespace oscillon
