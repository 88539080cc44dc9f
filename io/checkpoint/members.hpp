#pragma once

#include <boost/archive/binary_iarchive.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/stream_buffer.hpp>
#include <boost/serialization/binary_object.hpp>
#include <boost/serialization/string.hpp>

#include <type_traits>

#include "io/checkpoint/run_state.hpp"
#include "model/tile.hpp"
#include "model/tile_state.hpp"

namespace oscillon {

/// Moves members into an archive or out of it. Structures are spelled out down to numbers, strings and flat
/// arrays, so the bytes hold none of Boost's own class records and do not change with its version.
/// For TileState, Holding and Checkpoint, the order here is the checkpoint format.
template <class Archive>
struct Members {
  Archive& archive;

  void operator()(auto&... members) { (transfer(members), ...); }

  template <class T>
  requires std::is_arithmetic_v<T> || std::is_same_v<T, std::string>
  void transfer(T& value) { archive& value; }

  template <class T>
  requires std::has_unique_object_representations_v<T>
  void transfer(std::vector<T>& items) {
    std::uint64_t count = items.size();
    archive& count;
    items.resize(count);
    if (count > 0) archive& boost::serialization::make_binary_object(items.data(), count * sizeof(T));
  }

  void transfer(std::vector<std::vector<Word>>& lists) {
    std::uint64_t count = lists.size();
    archive& count;
    lists.resize(count);
    for (std::vector<Word>& list : lists) transfer(list);
  }
  template <class T>
  void transfer(Jagged<T>& rows) {
    (*this)(rows.starts, rows.items);
  }
  void transfer(Tile& tile) { (*this)(tile.nodes, tile.rules, tile.settings, tile.outlets, tile.inlets); }
  void transfer(NetworkShape& shape) {
    (*this)(shape.nodes, shape.variables, shape.lists, shape.connections, shape.cut_connections, shape.tiles);
  }
  void transfer(TileState& state) {
    (*this)(state.emissions, state.clocks, state.memory, state.in_flight, state.routers.packets,
            state.routers.destinations, state.routers.channels, state.routers.choices);
  }
  void transfer(Score& score) { (*this)(score.cost, score.best_cost); }
  void transfer(Flips& flips) { (*this)(flips.count, flips.since_restart, flips.digest); }
  void transfer(Holding& holding) { (*this)(holding.variables, holding.values, holding.best_values); }
  void transfer(Standing& standing) {
    (*this)(standing.holding, standing.score, standing.flips, standing.notes.numbers, standing.notes.lists);
  }
  void transfer(EventCounts& events) {
    (*this)(events.emitted, events.sent, events.delivered, events.dropped, events.in_flight);
  }
  void transfer(RunState& state) {
    (*this)(state.cycle, state.standing, state.events, state.cross_rank_events, state.fabric,
            state.link_history, state.injections);
  }
  void transfer(FabricTally& tally) {
    (*this)(tally.links, tally.latencies, tally.filtered, tally.turned_away, tally.table_entries);
  }
  void transfer(LinkHistory& history) {
    (*this)(history.intervals, history.packets, history.peaks, history.rows);
  }
  void transfer(Checkpoint& checkpoint) {
    (*this)(checkpoint.options_json, checkpoint.network_fingerprint, checkpoint.every,
            checkpoint.trace.relative_path, checkpoint.trace.absolute_path, checkpoint.trace.home,
            checkpoint.state, checkpoint.records.tiles, checkpoint.records.holdings,
            checkpoint.records.have_format_1);
  }
};

inline constexpr unsigned kArchiveFlags = boost::archive::no_header | boost::archive::no_codecvt;

/// Fills the members from these bytes, in order.
void decode_members(std::string_view bytes, auto&... members) {
  boost::iostreams::stream_buffer<boost::iostreams::array_source> buffer(bytes.data(), bytes.size());
  boost::archive::binary_iarchive archive(buffer, kArchiveFlags);
  Members<boost::archive::binary_iarchive>{archive}(members...);
}

}  // namespace oscillon
