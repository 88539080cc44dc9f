#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "io/trace/trace_layout.hpp"
#include "model/record.hpp"
#include "router/figures/tally.hpp"

// How the rows of each table lie in a part of a trace.

namespace oscillon::part_columns {

using hdf5::ColumnReader;
using hdf5::StepCode;
using std::uint32_t;
using std::uint64_t;

/// How far a part has been read. It outlasts the open file.
struct Place {
  uint64_t row = 0;
  uint64_t step_row = 0;
};

/// The columns that put the rows of different ranks into one order.
struct StepColumns {
  StepColumns(const hdf5::FileReader& file, const std::string& table, uint64_t rows)
      : codes(file, table + "/step", rows),
        sources(file, "steps/source"),
        emissions(file, "steps/emission", sources.rows()),
        tiles(file, "steps/tile", sources.rows()) {}

  ColumnReader<std::uint8_t> codes;
  ColumnReader<NodeId> sources;
  ColumnReader<uint32_t> emissions;
  ColumnReader<TileId> tiles;
};

/// A part of values or events, with the columns that it has beside its times and nodes.
class RecordColumns {
 public:
  using Row = Record;

  RecordColumns(const hdf5::FileReader& file, const TracePart& part)
      : file_(file),
        table_(table_in(part)),
        whats_(file, part.holds == TraceLevel::kEvents ? "events/port" : "values/value", part.rows) {
    if (part.holds == TraceLevel::kEvents || hdf5::is_one_of_several(file))
      steps_.emplace(file, table_, part.rows);
  }

  static std::string table_in(const TracePart& part) { return std::string(to_string(part.holds)); }
  static Time time_of(const Row& row) { return row.step.time; }
  static NodeId node_of(const Row& row) { return row.node; }
  static const Step& key_of(const Row& row) { return row.step; }

  void seek(uint64_t chunk, uint64_t chunks, Place& place) const {
    if (steps_ && chunks > 0)
      place.step_row = file_.read<uint64_t>(table_ + "/index_step_row", chunks)[chunk];
  }

  void read(Place& place, std::span<const Time> times, std::span<const NodeId> nodes, std::span<Row> rows) {
    const auto whats = whats_.read(place.row, rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i] = {{times[i], StepKind::kTick, nodes[i], 0, 0}, nodes[i], whats[i]};
    if (steps_) read_steps(*steps_, place, rows);
  }

 private:
  /// Fills in the steps of the rows that are not in their node's own tick.
  void read_steps(StepColumns& columns, Place& place, std::span<Row> rows) {
    const auto codes = columns.codes.read(place.row, rows.size());
    const uint64_t count =
        codes.size() - std::ranges::count(codes, static_cast<std::uint8_t>(StepCode::kOwnTick));
    const auto sources = columns.sources.read(place.step_row, count);
    const auto emissions = columns.emissions.read(place.step_row, count);
    const auto tiles = columns.tiles.read(place.step_row, count);
    place.step_row += count;
    for (std::size_t i = 0, next = 0; i < codes.size(); ++i) {
      const StepCode code{codes[i]};
      if (code == StepCode::kOwnTick) continue;
      file_.require(code <= StepCode::kOtherTick, "a kind of step is unknown");
      Step& step = rows[i].step;
      if (code == StepCode::kStimulus) step.kind = StepKind::kStimulus;
      if (code == StepCode::kArrival) step.kind = StepKind::kArrival;
      step.source = sources[next];
      step.emission = emissions[next];
      step.tile = tiles[next++];
    }
  }

  const hdf5::FileReader& file_;
  std::string table_;
  ColumnReader<uint32_t> whats_;
  std::optional<StepColumns> steps_;
};

/// The same for a part of packets.
class PacketColumns {
 public:
  using Row = PacketRecord;

  PacketColumns(const hdf5::FileReader& file, const TracePart& part)
      : file_(file),
        links_(file, "packets/link", part.rows),
        fates_(file, "packets/fate", part.rows),
        ages_(file, "packets/age_ps", part.rows),
        leads_(file, "packets/lead_ps", part.rows),
        ports_(file, "packets/port", part.rows),
        emissions_(file, "packets/emission", part.rows) {}

  static std::string table_in(const TracePart& /*part*/) { return "packets"; }
  static Time time_of(const Row& row) { return row.settled; }
  static NodeId node_of(const Row& row) { return row.event.source; }
  static const Row& key_of(const Row& row) { return row; }

  void seek(uint64_t /*chunk*/, uint64_t /*chunks*/, Place& /*place*/) const {}

  void read(const Place& place, std::span<const Time> times, std::span<const NodeId> nodes,
            std::span<Row> rows) {
    const auto links = links_.read(place.row, rows.size());
    const auto fates = fates_.read(place.row, rows.size());
    const auto ages = ages_.read(place.row, rows.size());
    const auto leads = leads_.read(place.row, rows.size());
    const auto ports = ports_.read(place.row, rows.size());
    const auto emissions = emissions_.read(place.row, rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const Fate fate{fates[i]};
      file_.require(fate <= Fate::kDropped && 0 <= ages[i] && ages[i] <= times[i] && 0 <= leads[i] &&
                        leads[i] <= kNever - times[i],
                    "a packet is out of range");
      rows[i] = {times[i],
                 {nodes[i], emissions[i], times[i] - ages[i], ports[i], 0},
                 times[i] + leads[i],
                 links[i],
                 fate};
    }
  }

 private:
  const hdf5::FileReader& file_;
  ColumnReader<LinkId> links_;
  ColumnReader<std::uint8_t> fates_;
  ColumnReader<Time> ages_;
  ColumnReader<Time> leads_;
  ColumnReader<Port> ports_;
  ColumnReader<uint32_t> emissions_;
};

/// The same for the cost, in a part of values. Its rows have no nodes.
class CostColumns {
 public:
  using Row = CostAt;

  CostColumns(const hdf5::FileReader& file, const TracePart& /*part*/) : costs_(file, "cost/cost") {}

  static std::string table_in(const TracePart& /*part*/) { return "cost"; }
  static Time time_of(const Row& row) { return row.time; }
  static NodeId node_of(const Row& /*row*/) { return 0; }
  static const Time& key_of(const Row& row) { return row.time; }

  void seek(uint64_t /*chunk*/, uint64_t /*chunks*/, Place& /*place*/) const {}

  void read(const Place& place, std::span<const Time> times, std::span<const NodeId> /*nodes*/,
            std::span<Row> rows) {
    const auto costs = costs_.read(place.row, rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = {times[i], costs[i]};
  }

 private:
  ColumnReader<std::int64_t> costs_;
};

}  // namespace oscillon::part_columns
