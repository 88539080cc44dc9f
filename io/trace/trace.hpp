#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "io/network/network_file.hpp"
#include "io/trace/trace_manifest.hpp"
#include "router/figures/tally.hpp"

namespace oscillon {

/// An emission or a value change.
struct TraceRow {
  Time time;
  NodeId node;
  /// The output port, or the new value.
  std::uint32_t what;

  bool operator==(const TraceRow&) const = default;
};

struct TraceQuery {
  /// Picoseconds [from, to). TraceSettings::time_of turns cycles into these.
  Time from = 0;
  Time to = kNever;
  NodeFilter nodes;
};

struct TraceState {
  std::vector<Value> values;
  std::optional<std::int64_t> cost;

  bool operator==(const TraceState&) const = default;
};

/// A trace as of its latest manifest. Every fault throws a UserError that names the file.
class Trace {
 public:
  /// Checks that each part is there with its size. A part's content is checked as it is read.
  explicit Trace(std::filesystem::path folder);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] const TraceManifest& manifest() const { return manifest_; }
  [[nodiscard]] const TraceSettings& settings() const { return manifest_.settings; }
  [[nodiscard]] const NetworkFile& network() const { return network_; }

  /// Where the variables stood when the recording began, at cycle TraceSettings::from. There is none if
  /// the trace ends before that.
  [[nodiscard]] std::optional<TraceState> first_state() const;

  /// The cost at the end of each recorded picosecond in which it changed.
  void for_each_cost(const std::function<void(Time, std::int64_t)>& visit) const;

 private:
  std::filesystem::path folder_;
  TraceManifest manifest_;
  NetworkFile network_;
};

/// Streams events or value changes in model order. It reads only the chunks that the query's times touch,
/// and merges any number of ranks in bounded memory with few open files. It must not outlive its trace.
class TraceCursor {
 public:
  /// Refuses to read events from a trace of values.
  TraceCursor(const Trace& trace, TraceLevel table, TraceQuery query = {});
  TraceCursor(const TraceCursor&) = delete;
  TraceCursor& operator=(const TraceCursor&) = delete;
  ~TraceCursor();

  std::optional<TraceRow> next();

 private:
  class Rows;
  std::unique_ptr<Rows> rows_;
};

/// As TraceCursor, for packets in their sorted order. A query goes by the time at which a packet was settled,
/// and by the node that emitted its event. FabricEvent::code is not stored, and is 0.
class PacketCursor {
 public:
  /// Refuses a trace without packets.
  explicit PacketCursor(const Trace& trace, TraceQuery query = {});
  PacketCursor(const PacketCursor&) = delete;
  PacketCursor& operator=(const PacketCursor&) = delete;
  ~PacketCursor();

  std::optional<PacketRecord> next();

 private:
  class Rows;
  std::unique_ptr<Rows> rows_;
};

}  // namespace oscillon
