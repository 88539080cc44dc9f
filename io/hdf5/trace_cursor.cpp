#include <algorithm>
#include <bit>
#include <tuple>
#include <utility>

#include "io/hdf5/trace.hpp"
#include "io/hdf5/trace_layout.hpp"
#include "model/error.hpp"
#include "model/record.hpp"

namespace oscillon {
namespace {

using hdf5::ColumnReader;
using hdf5::kChunkRows;
using hdf5::StepCode;
using std::uint32_t;
using std::uint64_t;

/// With more parts side by side than this, each is closed again after every read.
constexpr std::size_t kMostOpenParts = 16;
/// The parts side by side share this many rows of buffer: 64 MB.
constexpr std::size_t kBufferedRows = std::size_t{1} << 21;

/// The columns that put the events of different ranks into one order.
struct StepColumns {
  StepColumns(const hdf5::FileReader& file, uint64_t rows)
      : codes(file, "events/step", rows),
        sources(file, "steps/source"),
        emissions(file, "steps/emission", sources.rows()),
        tiles(file, "steps/tile", sources.rows()) {}

  ColumnReader<std::uint8_t> codes;
  ColumnReader<NodeId> sources;
  ColumnReader<uint32_t> emissions;
  ColumnReader<TileId> tiles;
};

struct OpenPart {
  OpenPart(const std::filesystem::path& folder, const TracePart& part)
      : file(hdf5::open_part(folder, part)),
        table(to_string(part.holds)),
        times(*file, table + "/time_ps", part.rows),
        nodes(*file, table + "/node", part.rows),
        whats(*file, part.holds == TraceLevel::kEvents ? "events/port" : "values/value", part.rows) {
    if (part.holds == TraceLevel::kEvents) steps.emplace(*file, part.rows);
  }

  std::unique_ptr<hdf5::FileReader> file;
  std::string table;
  ColumnReader<Time> times;
  ColumnReader<NodeId> nodes;
  ColumnReader<uint32_t> whats;
  std::optional<StepColumns> steps;
};

}  // namespace

/// The rows of one part that match a query.
class TraceCursor::PartReader {
 public:
  PartReader(const Trace& trace, const TracePart& part, const TraceQuery& query, std::size_t side_by_side)
      : trace_(trace),
        part_(part),
        query_(query),
        stays_open_(side_by_side <= kMostOpenParts),
        slice_rows_(std::bit_floor(std::clamp<std::size_t>(kBufferedRows / side_by_side, 64, kChunkRows))),
        open_(std::in_place, trace.folder(), part),
        latest_(trace.settings().time_of(part.begin)) {
    seek();
    refill();
  }

  [[nodiscard]] bool done() const { return position_ == buffer_.size(); }
  [[nodiscard]] const Record& front() const { return buffer_[position_]; }

  void pop() {
    if (++position_ == buffer_.size()) refill();
  }

  /// The order of a heap with the earliest row on top.
  static bool later(const std::unique_ptr<PartReader>& a, const std::unique_ptr<PartReader>& b) {
    return std::tie(a->front().step, a->part_.rank) > std::tie(b->front().step, b->part_.rank);
  }

 private:
  void seek() {
    const uint64_t chunks = (part_.rows + kChunkRows - 1) / kChunkRows;
    const auto index = open_->file->read<Time>(open_->table + "/index_ps", chunks);
    open_->file->require(std::ranges::is_sorted(index), "its time index is out of order");
    const auto chunks_before = [&](Time time) -> uint64_t {
      return std::ranges::lower_bound(index, time) - index.begin();
    };
    // The last chunk that starts before the query may reach into it.
    const uint64_t chunk = std::max<uint64_t>(chunks_before(query_.from), 1) - 1;
    row_ = chunk * kChunkRows;
    end_row_ = std::min(part_.rows, chunks_before(query_.to) * kChunkRows);
    if (open_->steps && chunks > 0)
      step_row_ = open_->file->read<uint64_t>("events/index_step_row", chunks)[chunk];
  }

  void refill() {
    buffer_.clear();
    position_ = 0;
    while (buffer_.empty() && row_ < end_row_) {
      if (!open_) open_.emplace(trace_.folder(), part_);
      read_slice();
    }
    if (!stays_open_) open_.reset();
  }

  void read_slice() {
    const uint64_t count = std::min(slice_rows_, end_row_ - row_);
    const auto times = open_->times.read(row_, count);
    const auto nodes = open_->nodes.read(row_, count);
    const auto whats = open_->whats.read(row_, count);
    const NetworkShape& shape = trace_.network().shape();
    const NodeId node_limit = open_->steps ? shape.nodes : shape.variables;
    const Time end = trace_.settings().time_of(part_.end);
    buffer_.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      open_->file->require(latest_ <= times[i] && times[i] < end && nodes[i] < node_limit,
                           "a row is out of order or range");
      latest_ = times[i];
      buffer_[i] = {{times[i], StepKind::kTick, nodes[i], 0, 0}, nodes[i], whats[i]};
    }
    if (open_->steps) read_steps(*open_->steps);
    row_ = latest_ < query_.to ? row_ + count : end_row_;
    std::erase_if(buffer_, [&](const Record& row) {
      return row.step.time < query_.from || row.step.time >= query_.to || !query_.nodes.passes(row.node);
    });
  }

  /// Fills in the steps of the buffer's rows that are not in their node's own tick.
  void read_steps(StepColumns& columns) {
    const auto codes = columns.codes.read(row_, buffer_.size());
    const uint64_t count =
        codes.size() - std::ranges::count(codes, static_cast<std::uint8_t>(StepCode::kOwnTick));
    const auto sources = columns.sources.read(step_row_, count);
    const auto emissions = columns.emissions.read(step_row_, count);
    const auto tiles = columns.tiles.read(step_row_, count);
    step_row_ += count;
    for (std::size_t i = 0, next = 0; i < codes.size(); ++i) {
      const StepCode code{codes[i]};
      if (code == StepCode::kOwnTick) continue;
      open_->file->require(code <= StepCode::kOtherTick, "a kind of step is unknown");
      Step& step = buffer_[i].step;
      if (code == StepCode::kStimulus) step.kind = StepKind::kStimulus;
      if (code == StepCode::kArrival) step.kind = StepKind::kArrival;
      step.source = sources[next];
      step.emission = emissions[next];
      step.tile = tiles[next++];
    }
  }

  const Trace& trace_;
  TracePart part_;
  const TraceQuery& query_;
  bool stays_open_;
  uint64_t slice_rows_;
  std::optional<OpenPart> open_;
  Time latest_;
  uint64_t row_ = 0;
  uint64_t end_row_ = 0;
  uint64_t step_row_ = 0;
  std::vector<Record> buffer_;
  std::size_t position_ = 0;
};

TraceCursor::TraceCursor(const Trace& trace, TraceLevel table, TraceQuery query)
    : trace_(trace), query_(std::move(query)) {
  const TraceSettings& settings = trace.settings();
  if (table > settings.level) {
    throw UserError(trace.folder().string(), "this trace holds no events; make one with --record events");
  }
  for (const TracePart& part : trace.manifest().parts) {
    if (part.holds == table && settings.time_of(part.begin) < query_.to &&
        query_.from < settings.time_of(part.end)) {
      waiting_.push_back(part);
    }
  }
  std::ranges::reverse(waiting_);
}

TraceCursor::~TraceCursor() = default;

bool TraceCursor::open_next_parts() {
  while (readers_.empty() && !waiting_.empty()) {
    const Cycle begin = waiting_.back().begin;
    const std::size_t side_by_side =
        waiting_.end() - std::ranges::lower_bound(waiting_, begin, std::greater(), &TracePart::begin);
    for (std::size_t i = 0; i < side_by_side; ++i, waiting_.pop_back()) {
      auto reader = std::make_unique<PartReader>(trace_, waiting_.back(), query_, side_by_side);
      if (!reader->done()) readers_.push_back(std::move(reader));
    }
  }
  std::ranges::make_heap(readers_, PartReader::later);
  return !readers_.empty();
}

std::optional<TraceRow> TraceCursor::next() {
  if (readers_.empty() && !open_next_parts()) return std::nullopt;
  std::ranges::pop_heap(readers_, PartReader::later);
  PartReader& reader = *readers_.back();
  const TraceRow row{reader.front().step.time, reader.front().node, reader.front().what};
  reader.pop();
  if (reader.done()) {
    readers_.pop_back();
  } else {
    std::ranges::push_heap(readers_, PartReader::later);
  }
  return row;
}

}  // namespace oscillon
