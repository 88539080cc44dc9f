#include "io/checkpoint/format_1.hpp"

#include <numeric>

#include "io/checkpoint/members.hpp"
#include "problems/table/port_goal.hpp"
#include "problems/tsp/tour_goal.hpp"

namespace oscillon {

Checkpoint decode_format_1(std::string_view bytes) {
  Checkpoint head;
  RunState& state = head.state;
  Holding& holding = state.standing.holding;
  // In place of a goal's notes, every head had these two.
  TourLog tours;
  std::vector<PortCount> ports;
  decode_members(bytes, head.options_json, head.network_fingerprint, head.every, head.trace.relative_path,
                 head.trace.absolute_path, state.cycle, holding.values, state.standing.score,
                 state.standing.flips, tours.fired, tours.best, tours.best_length, tours.valid, tours.spoilt,
                 state.events, state.cross_rank_events, ports, state.fabric, head.records.tiles);
  holding.variables.resize(holding.values.size());
  std::iota(holding.variables.begin(), holding.variables.end(), 0);
  if (notes_of(tours) != notes_of(TourLog())) state.standing.notes = notes_of(tours);
  if (!ports.empty()) state.standing.notes = notes_of(ports);
  return head;
}

}  // namespace oscillon
