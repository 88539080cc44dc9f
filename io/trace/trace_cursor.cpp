#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <tuple>
#include <type_traits>
#include <utility>

#include "io/trace/part_columns.hpp"
#include "io/trace/trace.hpp"
#include "io/trace/trace_layout.hpp"
#include "model/record.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using hdf5::ColumnReader;
using hdf5::kChunkRows;
using part_columns::CostColumns;
using part_columns::PacketColumns;
using part_columns::Place;
using part_columns::RecordColumns;
using std::uint64_t;

/// With more parts side by side than this, each is closed again after every read.
constexpr std::size_t kMostOpenParts = 16;
/// The parts side by side share this many rows of buffer: 64 MB of events.
constexpr std::size_t kBufferedRows = std::size_t{1} << 21;

template <class Columns>
struct OpenPart {
  OpenPart(const std::filesystem::path& folder, const TracePart& part)
      : file(hdf5::open_part(folder, part)),
        table(Columns::table_in(part)),
        times(*file, table + "/time_ps"),
        columns(*file, part) {
    if (!std::is_same_v<Columns, CostColumns>) nodes.emplace(*file, table + "/node", times.rows());
  }

  std::unique_ptr<hdf5::FileReader> file;
  std::string table;
  ColumnReader<Time> times;
  std::optional<ColumnReader<NodeId>> nodes;
  Columns columns;
};

/// The rows of one part that match a query.
template <class Columns>
class PartReader {
 public:
  using Row = typename Columns::Row;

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
  [[nodiscard]] const Row& front() const { return buffer_[position_]; }

  void pop() {
    if (++position_ == buffer_.size()) refill();
  }

  /// The order of a heap with the earliest row on top.
  static bool later(const std::unique_ptr<PartReader>& a, const std::unique_ptr<PartReader>& b) {
    return std::tie(Columns::key_of(a->front()), a->part_.rank) >
           std::tie(Columns::key_of(b->front()), b->part_.rank);
  }

 private:
  void seek() {
    const uint64_t chunks = (open_->times.rows() + kChunkRows - 1) / kChunkRows;
    const auto index = open_->file->template read<Time>(open_->table + "/index_ps", chunks);
    open_->file->require(std::ranges::is_sorted(index), "its time index is out of order");
    const auto chunks_before = [&](Time time) -> uint64_t {
      return std::ranges::lower_bound(index, time) - index.begin();
    };
    // The last chunk that starts before the query may reach into it.
    const uint64_t chunk = std::max<uint64_t>(chunks_before(query_.from), 1) - 1;
    place_.row = chunk * kChunkRows;
    end_row_ = std::min(open_->times.rows(), chunks_before(query_.to) * kChunkRows);
    open_->columns.seek(chunk, chunks, place_);
  }

  void refill() {
    buffer_.clear();
    position_ = 0;
    while (buffer_.empty() && place_.row < end_row_) {
      if (!open_) open_.emplace(trace_.folder(), part_);
      read_slice();
    }
    if (!stays_open_) open_.reset();
  }

  void read_slice() {
    const uint64_t count = std::min(slice_rows_, end_row_ - place_.row);
    const auto times = open_->times.read(place_.row, count);
    const auto nodes = open_->nodes ? open_->nodes->read(place_.row, count) : std::vector<NodeId>();
    const NetworkShape& shape = trace_.network().shape();
    const NodeId node_limit = part_.holds == TraceLevel::kValues ? shape.variables : shape.nodes;
    const Time end = trace_.settings().time_of(part_.end);
    for (std::size_t i = 0; i < count; ++i) {
      open_->file->require(latest_ <= times[i] && times[i] < end && (nodes.empty() || nodes[i] < node_limit),
                           "a row is out of order or range");
      latest_ = times[i];
    }
    buffer_.resize(count);
    open_->columns.read(place_, times, nodes, buffer_);
    place_.row = latest_ < query_.to ? place_.row + count : end_row_;
    std::erase_if(buffer_, [&](const Row& row) {
      const Time time = Columns::time_of(row);
      return time < query_.from || time >= query_.to || !query_.nodes.passes(Columns::node_of(row));
    });
  }

  const Trace& trace_;
  TracePart part_;
  const TraceQuery& query_;
  bool stays_open_;
  uint64_t slice_rows_;
  std::optional<OpenPart<Columns>> open_;
  Time latest_;
  Place place_;
  uint64_t end_row_ = 0;
  std::vector<Row> buffer_;
  std::size_t position_ = 0;
};

/// The rows of all the parts of one table that match a query.
template <class Columns>
class MergedParts {
 public:
  using Reader = PartReader<Columns>;

  MergedParts(const Trace& trace, TraceLevel table, TraceQuery query)
      : trace_(trace), query_(std::move(query)) {
    const TraceSettings& settings = trace.settings();
    if (table > settings.level) {
      throw UserError(trace.folder().string(),
                      fmt::format("this trace holds no {0}; make one with --record {0}", to_string(table)));
    }
    for (const TracePart& part : trace.manifest().parts) {
      if (part.holds == table && settings.time_of(part.begin) < query_.to &&
          query_.from < settings.time_of(part.end)) {
        waiting_.push_back(part);
      }
    }
    std::ranges::reverse(waiting_);
  }

  std::optional<typename Columns::Row> next() {
    if (readers_.empty() && !open_next_parts()) return std::nullopt;
    std::ranges::pop_heap(readers_, Reader::later);
    Reader& reader = *readers_.back();
    const auto row = reader.front();
    reader.pop();
    if (reader.done()) {
      readers_.pop_back();
    } else {
      std::ranges::push_heap(readers_, Reader::later);
    }
    return row;
  }

 private:
  bool open_next_parts() {
    while (readers_.empty() && !waiting_.empty()) {
      const Cycle begin = waiting_.back().begin;
      const std::size_t side_by_side =
          waiting_.end() - std::ranges::lower_bound(waiting_, begin, std::greater(), &TracePart::begin);
      for (std::size_t i = 0; i < side_by_side; ++i, waiting_.pop_back()) {
        auto reader = std::make_unique<Reader>(trace_, waiting_.back(), query_, side_by_side);
        if (!reader->done()) readers_.push_back(std::move(reader));
      }
    }
    std::ranges::make_heap(readers_, Reader::later);
    return !readers_.empty();
  }

  const Trace& trace_;
  TraceQuery query_;
  /// Those that the query touches and that are not yet opened, the earliest last.
  std::vector<TracePart> waiting_;
  /// The ranks' parts for the present span of cycles, as a heap on their next rows.
  std::vector<std::unique_ptr<Reader>> readers_;
};

}  // namespace

void Trace::for_each_cost(const std::function<void(Time, std::int64_t)>& visit) const {
  MergedParts<CostColumns> rows(*this, TraceLevel::kValues, {});
  while (const std::optional<CostAt> row = rows.next()) visit(row->time, row->cost);
}

class TraceCursor::Rows : public MergedParts<RecordColumns> {
 public:
  using MergedParts::MergedParts;
};

TraceCursor::TraceCursor(const Trace& trace, TraceLevel table, TraceQuery query)
    : rows_(std::make_unique<Rows>(trace, table, std::move(query))) {
  if (table == TraceLevel::kPackets) throw std::logic_error("packets are read by a PacketCursor");
}

TraceCursor::~TraceCursor() = default;

std::optional<TraceRow> TraceCursor::next() {
  const std::optional<Record> record = rows_->next();
  if (!record) return std::nullopt;
  return TraceRow{record->step.time, record->node, record->what};
}

class PacketCursor::Rows : public MergedParts<PacketColumns> {
 public:
  using MergedParts::MergedParts;
};

PacketCursor::PacketCursor(const Trace& trace, TraceQuery query)
    : rows_(std::make_unique<Rows>(trace, TraceLevel::kPackets, std::move(query))) {}

PacketCursor::~PacketCursor() = default;

std::optional<PacketRecord> PacketCursor::next() {
  return rows_->next();
}

}  // namespace oscillon
