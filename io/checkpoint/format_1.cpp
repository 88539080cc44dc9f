#include "io/checkpoint/format_1.hpp"

#include <array>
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
  // Packets, drops and the queue's peak.
  std::vector<std::array<std::uint64_t, 3>> links;
  decode_members(bytes, head.options_json, head.network_fingerprint, head.every, head.trace.relative_path,
                 head.trace.absolute_path, state.cycle, holding.values, state.standing.score,
                 state.standing.flips, tours.fired, tours.best, tours.best_length, tours.valid, tours.spoilt,
                 state.events, state.cross_rank_events, ports, links, state.fabric.latencies,
                 state.fabric.filtered, state.fabric.table_entries, head.records.tiles);
  head.records.have_format_1 = true;
  for (const auto& [packets, dropped, queue_peak] : links)
    state.fabric.links.push_back({packets, dropped, queue_peak});
  holding.variables.resize(holding.values.size());
  std::iota(holding.variables.begin(), holding.variables.end(), 0);
  if (notes_of(tours) != notes_of(TourLog())) state.standing.notes = notes_of(tours);
  if (!ports.empty()) state.standing.notes = notes_of(ports);
  return head;
}

TileState decode_tile_of_format_1(std::string_view bytes) {
  TileState state;
  RouterState& routers = state.routers;
  decode_members(bytes, state.emissions, state.clocks, state.memory, state.in_flight, routers.packets,
                 routers.destinations, routers.channels);
  // A link had two lanes.
  const auto renumber = [](Channel& channel) { channel = channel_of(channel / 2, channel % 2); };
  for (PacketHead& packet : routers.packets) renumber(packet.channel);
  for (ChannelState& sender : routers.channels) renumber(sender.channel);
  return state;
}

}  // namespace oscillon
