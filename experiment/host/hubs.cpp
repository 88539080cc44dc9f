#include "experiment/host/hubs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "experiment/systems/system.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

constexpr double kLeastPairsOfAHub = 250'000;
constexpr double kEventsWorthAWarning = 5e7;

/// By the value that would fulfil them.
using Clauses = std::array<std::uint32_t, 2>;

double pairs_of(Clauses clauses) {
  return static_cast<double>(clauses[0]) * clauses[1];
}

/// By variable.
std::vector<Clauses> count_clauses(const Task& task) {
  std::vector<Clauses> counts(AssignmentKind::of(task.encoded).variables(task.encoded));
  const auto count = [&](std::span<const Term> clause) {
    for (const Term term : clause) ++counts[term.variable].at(term.word);
  };
  for (std::size_t stage = 0; stage <= task.additions.size(); ++stage) {
    const Pieces next = task.pieces()(stage, {});
    while (const std::optional<Problem> piece = next()) for_each_constraint(*piece, count);
  }
  // It has been taken out of them.
  for (const auto [variable, value] : task.encoded_fixed.entries()) counts[variable] = {};
  return counts;
}

}  // namespace

Hubs find_hubs(const Task& task) {
  const HubCost cost = task.system().hub_cost(task.options);
  if (cost.events == 0) return {};
  const std::vector<Clauses> counts = count_clauses(task);
  double pairs = 0;
  for (const Clauses clauses : counts)
    pairs += pairs_of(clauses) >= kLeastPairsOfAHub ? pairs_of(clauses) : 0;
  if (pairs == 0) return {};
  const auto largest = std::ranges::max_element(counts, {}, pairs_of);
  return {cost.events * pairs, cost.are_counters,
          fmt::format("variable {} is a hub, in {} clauses", largest - counts.begin() + 1,
                      (*largest)[0] + (*largest)[1])};
}

std::string caution_about(const Hubs& hubs, const Task& task, const NetworkSize& size) {
  if (hubs.events < std::max(kEventsWorthAWarning, 10 * static_cast<double>(size.targets))) return "";
  return fmt::format(
      "{}: {}. Under {} a cycle's work grows with the square of that, to about {:.0e} events, "
      "and a limit or a signal waits for the cycle's end; --system sat-quiet has no such cost",
      task.name, hubs.largest, task.solver->name(), hubs.events);
}

}  // namespace oscillon
