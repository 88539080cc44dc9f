#include "io/trace/trace_writer.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "io/hdf5/file_writer.hpp"
#include "io/trace/trace_layout.hpp"

namespace oscillon {
namespace {

using hdf5::ColumnWriter;
using hdf5::StepCode;

/// A table's rising times, with the index that holds the first of each chunk.
class TimeColumn {
 public:
  TimeColumn(hdf5::FileWriter& file, const std::string& table, Time begin)
      : times_(file.column<Time>(table + "/time_ps", "ps")),
        index_(file.column<Time>(table + "/index_ps", "ps")),
        latest_(begin) {}

  /// Whether this row starts a chunk.
  bool push(Time time) {
    if (time < latest_) throw std::logic_error("a trace's rows came out of order");
    latest_ = time;
    times_.push(time);
    if (rows_++ % hdf5::kChunkRows != 0) return false;
    index_.push(time);
    return true;
  }

  [[nodiscard]] std::uint64_t rows() const { return rows_; }
  [[nodiscard]] Time latest() const { return latest_; }

 private:
  ColumnWriter<Time>& times_;
  ColumnWriter<Time>& index_;
  Time latest_;
  std::uint64_t rows_ = 0;
};

StepCode code_of(StepKind kind) {
  if (kind == StepKind::kStimulus) return StepCode::kStimulus;
  return kind == StepKind::kArrival ? StepCode::kArrival : StepCode::kOtherTick;
}

/// The keys by which the rows of several ranks come into model order.
class StepWriter {
 public:
  StepWriter(hdf5::FileWriter& file, const std::string& table)
      : codes_(file.column<std::uint8_t>(table + "/step",
                                         "0 own tick, 1 stimulus, 2 arrival, 3 another node's tick")),
        index_(file.column<std::uint64_t>(table + "/index_step_row", "row")),
        sources_(file.column<NodeId>("steps/source", "node id")),
        emissions_(file.column<std::uint32_t>("steps/emission", "count")),
        tiles_(file.column<TileId>("steps/tile", "tile id")) {}

  void push(const Record& record, bool starts_chunk) {
    const Step& step = record.step;
    if (starts_chunk) index_.push(sources_.rows());
    if (step.kind == StepKind::kTick && step.source == record.node) {
      codes_.push(static_cast<std::uint8_t>(StepCode::kOwnTick));
      return;
    }
    codes_.push(static_cast<std::uint8_t>(code_of(step.kind)));
    sources_.push(step.source);
    emissions_.push(step.emission);
    // A node ticks on one tile only. With 0, its own row and those of its cascade have one key.
    tiles_.push(step.kind == StepKind::kTick ? 0 : step.tile);
  }

 private:
  ColumnWriter<std::uint8_t>& codes_;
  ColumnWriter<std::uint64_t>& index_;
  ColumnWriter<NodeId>& sources_;
  ColumnWriter<std::uint32_t>& emissions_;
  ColumnWriter<TileId>& tiles_;
};

/// A table with a row for each sample and a column for each node.
class PhaseWriter {
 public:
  PhaseWriter(hdf5::FileWriter& file, std::span<const NodePhase> first)
      : file_(file),
        cycles_(file.column<Cycle>("phases/cycle", "cycles")),
        phases_(file.column<std::int64_t>("phases/phase", "2^-16 turn")) {
    file.write<NodeId>("phases/node", "node id", first, &NodePhase::node);
  }

  void push(Cycle cycle, std::span<const NodePhase> phases) {
    cycles_.push(cycle);
    for (const NodePhase& phase : phases) phases_.push(phase.turns);
  }
  void finish() { file_.set_integer("phase_samples", static_cast<std::int64_t>(cycles_.rows())); }

 private:
  hdf5::FileWriter& file_;
  ColumnWriter<Cycle>& cycles_;
  ColumnWriter<std::int64_t>& phases_;
};

}  // namespace

class TraceWriter::Part {
 public:
  Part(const TraceWriter& writer, TraceLevel holds)
      : part_{.holds = holds, .rank = writer.rank_, .begin = writer.begin_},
        file_(writer.folder_ / part_.file_name(), hdf5::part_kind(holds)),
        times_(file_, std::string(to_string(holds)), writer.settings_.time_of(writer.begin_)) {}

  TracePart close(const TraceSettings& settings, Cycle end) {
    if (times_.latest() >= settings.time_of(end)) throw std::logic_error("a trace has rows past its end");
    file_.set_integer("rank", part_.rank);
    file_.set_integer("begin_cycle", part_.begin);
    file_.set_integer("end_cycle", end);
    const hdf5::WrittenFile written = file_.commit();
    return {part_.holds, part_.rank, part_.begin, end, times_.rows(), written.bytes, written.fingerprint};
  }

 protected:
  hdf5::FileWriter& file() { return file_; }
  TimeColumn& times() { return times_; }

 private:
  TracePart part_;
  hdf5::FileWriter file_;
  TimeColumn times_;
};

class TraceWriter::ValuesPart : public Part {
 public:
  explicit ValuesPart(const TraceWriter& writer)
      : Part(writer, TraceLevel::kValues), cost_times_(file(), "cost", times().latest()) {
    file().set_integer("ranks", writer.ranks_);
    if (writer.ranks_ > 1) steps_.emplace(file(), "values");
  }

  void add(const Record& change) {
    const bool starts_chunk = times().push(change.step.time);
    if (steps_) steps_->push(change, starts_chunk);
    nodes_.push(change.node);
    values_.push(change.what);
  }

  void add_cost(Time time, std::int64_t cost) {
    cost_times_.push(time);
    costs_.push(cost);
  }

  void add_phases(Cycle cycle, std::span<const NodePhase> phases) {
    if (!phases_) phases_.emplace(file(), phases);
    phases_->push(cycle, phases);
  }

  TracePart close(const TraceSettings& settings, Cycle end) {
    if (phases_) phases_->finish();
    return Part::close(settings, end);
  }

  void add_baseline(const Baseline& baseline) {
    const auto& [variables, values, cost] = baseline;
    if (steps_) {
      file().set_integer("state_rows", variables.size());
      auto& nodes = file().column<NodeId>("state/node", "node id");
      for (std::uint32_t index = 0; index < variables.size(); ++index) nodes.push(variables.id_at(index));
    }
    file().column<Value>("state/value", "value").append(values);
    auto& costs = file().column<std::int64_t>("state/cost", "cost");
    if (cost) costs.push(*cost);
  }

 private:
  ColumnWriter<NodeId>& nodes_ = file().column<NodeId>("values/node", "node id");
  ColumnWriter<Value>& values_ = file().column<Value>("values/value", "value");
  TimeColumn cost_times_;
  ColumnWriter<std::int64_t>& costs_ = file().column<std::int64_t>("cost/cost", "cost");
  /// A lone rank's rows need no keys.
  std::optional<StepWriter> steps_;
  std::optional<PhaseWriter> phases_;
};

class TraceWriter::EventsPart : public Part {
 public:
  explicit EventsPart(const TraceWriter& writer) : Part(writer, TraceLevel::kEvents) {}

  void add(const Record& emission) {
    steps_.push(emission, times().push(emission.step.time));
    nodes_.push(emission.node);
    ports_.push(emission.what);
  }

 private:
  ColumnWriter<NodeId>& nodes_ = file().column<NodeId>("events/node", "node id");
  ColumnWriter<Port>& ports_ = file().column<Port>("events/port", "port");
  StepWriter steps_{file(), "events"};
};

class TraceWriter::PacketsPart : public Part {
 public:
  explicit PacketsPart(const TraceWriter& writer) : Part(writer, TraceLevel::kPackets) {}

  void add(const PacketRecord& packet) {
    times().push(packet.settled);
    links_.push(packet.link);
    fates_.push(static_cast<std::uint8_t>(packet.fate));
    // Differences have few bytes that vary, and one of these two is always 0.
    ages_.push(packet.settled - packet.event.time);
    leads_.push(packet.start - packet.settled);
    nodes_.push(packet.event.source);
    ports_.push(packet.event.port);
    emissions_.push(packet.event.emission);
  }

 private:
  ColumnWriter<LinkId>& links_ = file().column<LinkId>("packets/link", "link id");
  ColumnWriter<std::uint8_t>& fates_ =
      file().column<std::uint8_t>("packets/fate", "0 carried, 1 lost, 2 dropped");
  ColumnWriter<Time>& ages_ = file().column<Time>("packets/age_ps", "ps");
  ColumnWriter<Time>& leads_ = file().column<Time>("packets/lead_ps", "ps");
  ColumnWriter<NodeId>& nodes_ = file().column<NodeId>("packets/node", "node id");
  ColumnWriter<Port>& ports_ = file().column<Port>("packets/port", "port");
  ColumnWriter<std::uint32_t>& emissions_ = file().column<std::uint32_t>("packets/emission", "count");
};

TraceWriter::TraceWriter(std::filesystem::path folder, TraceSettings settings, std::uint32_t rank,
                         std::uint32_t ranks, Cycle begin)
    : folder_(std::move(folder)),
      settings_(std::move(settings)),
      rank_(rank),
      ranks_(ranks),
      begin_(begin),
      from_ps_(settings_.time_of(settings_.from)),
      to_ps_(settings_.to ? settings_.time_of(*settings_.to) : kNever) {}

TraceWriter::~TraceWriter() = default;

void TraceWriter::start_values(const Holding& own, std::optional<std::int64_t> cost) {
  has_cost_ = cost.has_value();
  if (settings_.from == 0 || begin_ > settings_.from || (rank_ != 0 && own.variables.empty())) return;
  std::vector<NodeId> ids = own.variables;
  std::ranges::sort(ids);
  Baseline& baseline = baseline_.emplace(Baseline{IdIndex(std::move(ids)), own.values, std::nullopt});
  if (rank_ == 0) baseline.cost = cost;
  for (std::size_t place = 0; place < own.values.size(); ++place)
    baseline.values[baseline.variables.index_of(own.variables[place])] = own.values[place];
}

TraceWriter::ValuesPart& TraceWriter::values_part() {
  if (!values_) values_ = std::make_unique<ValuesPart>(*this);
  return *values_;
}

void TraceWriter::store_baseline() {
  if (!baseline_) return;
  values_part().add_baseline(*baseline_);
  baseline_.reset();
}

void TraceWriter::add_values(std::span<const Record> changes) {
  for (const Record& change : changes) {
    if (baseline_ && change.step.time < from_ps_)
      baseline_->values.at(baseline_->variables.index_of(change.node)) = change.what;
    if (records_at(change.step.time) && settings_.nodes.passes(change.node)) values_part().add(change);
  }
}

void TraceWriter::add_costs(std::span<const CostAt> curve, CostAt now) {
  if (!has_cost_) return;
  const bool follows = baseline_ && rank_ == 0;
  for (const auto [time, cost] : curve) {
    if (follows && time < from_ps_) baseline_->cost = cost;
    if (records_at(time)) values_part().add_cost(time, cost);
  }
  if (follows && now.time < from_ps_) baseline_->cost = now.cost;
}

void TraceWriter::add_phases(Cycle cycle, std::span<const NodePhase> phases) {
  if (!phases.empty()) values_part().add_phases(cycle, phases);
}

void TraceWriter::add_events(std::span<const Record> emissions) {
  if (settings_.level < TraceLevel::kEvents) return;
  for (const Record& emission : emissions) {
    if (!records_at(emission.step.time) || !settings_.nodes.passes(emission.node)) continue;
    if (!events_) events_ = std::make_unique<EventsPart>(*this);
    events_->add(emission);
  }
}

void TraceWriter::add_packets(std::span<const PacketRecord> packets) {
  if (settings_.level < TraceLevel::kPackets) return;
  for (const PacketRecord& packet : packets) {
    if (!records_at(packet.settled) || !settings_.nodes.passes(packet.event.source)) continue;
    if (!packets_) packets_ = std::make_unique<PacketsPart>(*this);
    packets_->add(packet);
  }
}

std::vector<TracePart> TraceWriter::close_parts(Cycle end) {
  if (end > settings_.from) store_baseline();
  std::vector<TracePart> parts;
  if (values_) parts.push_back(std::exchange(values_, nullptr)->close(settings_, end));
  if (events_) parts.push_back(std::exchange(events_, nullptr)->close(settings_, end));
  if (packets_) parts.push_back(std::exchange(packets_, nullptr)->close(settings_, end));
  begin_ = end;
  return parts;
}

}  // namespace oscillon
