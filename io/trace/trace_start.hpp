#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>

#include "io/hdf5/file_writer.hpp"
#include "model/ids.hpp"

namespace oscillon {

struct NodeStart {
  TileId tile;
  double period_ps;
  double phase_ps;
};

/// Writes a trace's start file. Nodes and values each come in order of id.
class TraceStartWriter {
 public:
  /// The folder must already hold its network file.
  explicit TraceStartWriter(const std::filesystem::path& folder);

  void add_nodes(std::span<const NodeStart> nodes);
  void add_values(std::span<const Value> values) { values_.append(values); }
  /// Only a problem with constraints has a cost.
  void commit(std::optional<std::int64_t> cost);

 private:
  hdf5::FileWriter file_;
  hdf5::ColumnWriter<TileId>& tiles_ = file_.column<TileId>("nodes/tile", "tile id");
  hdf5::ColumnWriter<double>& periods_ = file_.column<double>("nodes/period_ps", "ps");
  hdf5::ColumnWriter<double>& phases_ = file_.column<double>("nodes/phase_ps", "ps");
  hdf5::ColumnWriter<Value>& values_ = file_.column<Value>("state/value", "value");
};

}  // namespace oscillon
