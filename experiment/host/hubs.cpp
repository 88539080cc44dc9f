#include "experiment/host/hubs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

constexpr std::uint32_t kLeastConstraintsOfAHub = 1000;
constexpr std::size_t kConstraintsListedTogether = 1U << 16;
/// Measured on `sat` and `sat-complete`, with a hub of either sign in clauses of three.
constexpr double kEventsForAPairOfConstraints = 1.0 / 24;
constexpr double kEventsWorthAWarning = 5e7;

/// By variable.
std::vector<std::uint32_t> count_constraints(const Task& task) {
  const AssignmentKind& kind = AssignmentKind::of(task.encoded);
  std::vector<std::uint32_t> counts(kind.variables(task.encoded));
  for (std::size_t stage = 0; stage <= task.additions.size(); ++stage) {
    const Pieces next = task.pieces()(stage, {});
    while (const std::optional<Problem> piece = next()) {
      const std::size_t size = kind.constraint_count(*piece);
      for (std::size_t first = 0; first < size; first += kConstraintsListedTogether) {
        Constraints some;
        kind.list_constraints(*piece, first, std::min(size, first + kConstraintsListedTogether), some);
        for (std::uint32_t row = 0; row < some.size(); ++row) {
          for (const Term term : some[row]) ++counts[term.variable];
        }
      }
    }
  }
  // It has been taken out of them.
  for (const auto [variable, value] : task.encoded_fixed.entries()) counts[variable] = 0;
  return counts;
}

}  // namespace

Hubs find_hubs(const Task& task) {
  if (!task.solver->facts().is_slowed_by_hubs) return {};
  const std::vector<std::uint32_t> counts = count_constraints(task);
  Hubs hubs;
  for (const double count : counts) {
    if (count >= kLeastConstraintsOfAHub) hubs.events += kEventsForAPairOfConstraints * count * count;
  }
  if (hubs.events == 0) return {};
  const auto largest = std::ranges::max_element(counts);
  hubs.largest = fmt::format("variable {} is a hub, in {} {}s", largest - counts.begin() + 1, *largest,
                             task.encoded.kind().facts().constraint);
  return hubs;
}

std::string caution_about(const Hubs& hubs, const Task& task, const NetworkSize& size) {
  if (hubs.events < std::max(kEventsWorthAWarning, 10 * static_cast<double>(size.targets))) return "";
  return fmt::format(
      "{}: {}. Under {} a cycle's work grows with the square of that, to about {:.0e} events, and a limit or "
      "a "
      "signal waits for the cycle's end; --system sat-quiet has no such cost",
      task.name, hubs.largest, task.solver->name(), hubs.events);
}

}  // namespace oscillon
