#include "io/checkpoint/archive.hpp"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/stream_buffer.hpp>
#include <boost/serialization/binary_object.hpp>
#include <boost/serialization/string.hpp>

#include <type_traits>

#include "io/checkpoint/run_state.hpp"
#include "model/tile.hpp"
#include "model/tile_state.hpp"

namespace oscillon {
namespace {

/// Moves members into an archive or out of it. Structures are spelled out down to numbers, strings and flat
/// arrays, so the bytes hold none of Boost's own class records and do not change with its version.
/// For TileState and Checkpoint, the order here is the checkpoint format.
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

  template <class T>
  void transfer(Jagged<T>& rows) {
    (*this)(rows.starts, rows.items);
  }
  void transfer(Tile& tile) { (*this)(tile.nodes, tile.rules, tile.settings, tile.outlets, tile.inlets); }
  void transfer(NetworkShape& shape) {
    (*this)(shape.nodes, shape.variables, shape.lists, shape.connections, shape.cut_connections, shape.tiles);
  }
  void transfer(TileState& state) {
    (*this)(state.emissions, state.next_ticks, state.memory, state.in_flight, state.routers.packets,
            state.routers.destinations, state.routers.channels);
  }
  void transfer(Score& score) {
    (*this)(score.values, score.cost, score.best_cost, score.flips, score.flips_since_restart, score.digest);
    TourLog& tours = score.tours;
    (*this)(tours.fired, tours.best, tours.best_length, tours.valid, tours.spoilt);
  }
  void transfer(EventCounts& events) {
    (*this)(events.emitted, events.sent, events.delivered, events.dropped, events.in_flight);
  }
  void transfer(RunState& state) {
    (*this)(state.cycle, state.score, state.events, state.cross_rank_events, state.port_counts, state.fabric);
  }
  void transfer(FabricTally& tally) {
    (*this)(tally.links, tally.latencies, tally.filtered, tally.table_entries);
  }
  void transfer(Checkpoint& checkpoint) {
    (*this)(checkpoint.options_json, checkpoint.network_fingerprint, checkpoint.every,
            checkpoint.trace.relative_path, checkpoint.trace.absolute_path, checkpoint.state,
            checkpoint.tiles);
  }
};

constexpr unsigned kFlags = boost::archive::no_header | boost::archive::no_codecvt;

}  // namespace

template <class T>
std::string encode(const T& value) {
  std::string bytes;
  {
    boost::iostreams::stream_buffer<boost::iostreams::back_insert_device<std::string>> buffer(bytes);
    boost::archive::binary_oarchive archive(buffer, kFlags);
    // One list of members serves both directions, and saving changes none of them.
    Members<boost::archive::binary_oarchive>{archive}(const_cast<T&>(value));
  }
  return bytes;
}

template <class T>
T decode(std::string_view bytes) {
  boost::iostreams::stream_buffer<boost::iostreams::array_source> buffer(bytes.data(), bytes.size());
  boost::archive::binary_iarchive archive(buffer, kFlags);
  T value;
  Members<boost::archive::binary_iarchive>{archive}(value);
  return value;
}

template std::string encode(const Tile&);
template std::string encode(const NetworkShape&);
template std::string encode(const TileState&);
template std::string encode(const Checkpoint&);
template std::string encode(const FabricTally&);
template FabricTally decode(std::string_view);
template Tile decode(std::string_view);
template NetworkShape decode(std::string_view);
template TileState decode(std::string_view);
template Checkpoint decode(std::string_view);

}  // namespace oscillon
