#include "problems/table/port_goal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "problems/table/table_wiring.hpp"

namespace oscillon {

GoalNotes notes_of(std::span<const PortCount> counts) {
  GoalNotes notes{{}, {{}, {}}};
  for (const auto [node, port, emitted] : counts) {
    notes.numbers.push_back(static_cast<std::int64_t>(emitted));
    notes.lists[0].push_back(node);
    notes.lists[1].push_back(port);
  }
  return notes;
}

PortGoal::PortGoal(const GoalSetup& setup) : Goal(setup), problem_(setup.problem) {
  const GoalNotes& notes = setup.standing.notes;
  for (std::size_t row = 0; row < notes.numbers.size(); ++row)
    tally_.add(notes.lists.at(0).at(row), notes.lists.at(1).at(row),
               static_cast<std::uint64_t>(notes.numbers[row]));
}

Answer PortGoal::answer(Outcome outcome) const {
  const auto& network = problem_.as<TableNetwork>();
  const std::vector<Port> outputs = output_counts(network);
  Finding by_port{"emitted_by_port", "{", ""};
  for (NodeId node = 0; node < network.nodes.size(); ++node) {
    std::vector<std::uint64_t> emitted = tally_.of(node);
    emitted.resize(outputs[network.nodes[node].type]);
    const std::string name = nlohmann::json(network.nodes[node].name)
                                 .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    by_port.json += fmt::format("{}{}:[{}]", node == 0 ? "" : ",", name, fmt::join(emitted, ","));
    by_port.lines += fmt::format("emitted by {}: [{}]\n", name, fmt::join(emitted, ", "));
  }
  by_port.json += '}';
  Answer answer = answer_at(Status::kFinished, score_, std::move(outcome));
  answer.findings.push_back(std::move(by_port));
  return answer;
}

GoalNotes PortGoal::notes() const {
  return notes_of(tally_.counts());
}

}  // namespace oscillon
