#include "problems/coloring/encoded_goal.hpp"

#include <stdexcept>
#include <utility>

#include "problems/coloring/check.hpp"
#include "problems/coloring/encoding.hpp"

namespace oscillon {

Answer EncodedColoringGoal::answer(Outcome outcome) const {
  Answer answer = CostGoal::answer(std::move(outcome));
  answer.values = decode_colors(answer.values, colors_);
  answer.cost = violated_edges(graph_.as<Graph>(), answer.values);
  if (answer.status == Status::kSolved && answer.cost != 0)
    throw std::logic_error("a solution of the encoding is no colouring");
  // The only colourings seen are the last, and any that solved the formula.
  if (answer.best_cost == 0 && answer.best) {
    answer.best->values = decode_colors(answer.best->values, colors_);
  } else if (answer.best_cost != 0 || answer.cost == 0) {
    answer.best_cost = answer.cost;
    answer.best = {answer.values, std::nullopt};
  }
  answer.status = answer.cost == 0 ? Status::kSolved : Status::kUnknown;
  return answer;
}

}  // namespace oscillon
