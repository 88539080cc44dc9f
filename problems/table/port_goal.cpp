#include "problems/table/port_goal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <numeric>
#include <tuple>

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
  constexpr std::size_t kMostListed = 100;
  constexpr std::size_t kListedOfMany = 10;
  const std::size_t shown = network.nodes.size() > kMostListed ? kListedOfMany : network.nodes.size();
  std::size_t silent = 0;
  std::uint64_t most = 0;
  std::string busiest;
  for (NodeId node = 0; node < network.nodes.size(); ++node) {
    std::vector<std::uint64_t> emitted = tally_.of(node);
    emitted.resize(outputs[network.nodes[node].type]);
    const std::string name = nlohmann::json(network.nodes[node].name)
                                 .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    by_port.json += fmt::format("{}{}:[{}]", node == 0 ? "" : ",", name, fmt::join(emitted, ","));
    if (node < shown) by_port.lines += fmt::format("emitted by {}: [{}]\n", name, fmt::join(emitted, ", "));
    const std::uint64_t total = std::accumulate(emitted.begin(), emitted.end(), std::uint64_t{0});
    if (total == 0) ++silent;
    if (node == 0 || total > most) std::tie(most, busiest) = std::pair(total, name);
  }
  if (shown < network.nodes.size()) {
    by_port.lines +=
        fmt::format("{} more nodes are in --json\nsilent nodes {}, busiest node {} with {} events\n",
                    network.nodes.size() - shown, silent, busiest, most);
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
