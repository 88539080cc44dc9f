#include "actors/virtual/scheduled/tick_schedule.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "actors/virtual/scheduled/tick_writer.hpp"
#include "model/containers/cache_line.hpp"

namespace oscillon {
namespace {

using Tick = TickSchedule::Tick;

/// They fill one huge page.
constexpr double kTicksInASpan = 256'000;
constexpr std::size_t kTicksInABlock = 1U << 14;
constexpr std::size_t kNodesAtOnce = 1024;
constexpr std::size_t kTicksInASlice = 4096;
/// Up to here, the pass that slices a span costs more than the smaller sorts save.
constexpr std::size_t kMostTicksUnsliced = 3 * kTicksInASlice;
constexpr int kMostBitsOfSlices = 9;
/// Each span takes a pass over all of a planned cycle's ticks.
constexpr double kMostSpansInAPlan = 4;

int bits_in(std::uint64_t number) {
  return static_cast<int>(std::bit_width(number));
}

/// One pass of a radix sort, by the digit above `shift`. Leaves in each bin where its ticks end.
void distribute(std::span<const Tick> ticks, int shift, std::uint32_t mask, std::span<std::uint32_t> bins,
                Tick* sorted, std::uint32_t first) {
  // A multiplication is quicker than a shift by a variable count, on processors that lack a newer shift.
  const std::uint64_t scale = std::uint64_t{1} << (32 - shift);
  const auto bin_of = [&](const Tick& tick) -> std::uint32_t& {
    return bins[tick.offset * scale >> 32 & mask];
  };
  std::ranges::fill(bins, 0);
#pragma GCC unroll 4
  for (const Tick& tick : ticks) ++bin_of(tick);
#pragma GCC unroll 4
  for (std::uint32_t& bin : bins) first += std::exchange(bin, first);
#pragma GCC unroll 4
  for (const Tick& tick : ticks) sorted[bin_of(tick)++] = tick;
}

}  // namespace

void TickSchedule::begin(std::span<const NodeRange> sifted, Sieve sieve) {
  sifted_ = sifted;
  sieve_ = std::move(sieve);
  span_start_ = span_end_ = slice_end_ = clocks_.origin();
  end_slice(0);
}

void TickSchedule::open_slice(Time limit) {
  if (slice_end_ == span_end_) plan_span(limit);
  const auto slice = static_cast<std::size_t>((slice_end_ - span_start_) >> slice_bits_);
  const std::size_t count = slices_ > 1 ? gather_slice(slice) : part_starts_.back();
  sort({open_.data(), count}, slice_bits_);
  slice_end_ = std::min(span_end_, slice_end_ + (Time{1} << slice_bits_));
  end_slice(count);
}

void TickSchedule::plan_span(Time limit) {
  // A shorter span holds fewer ticks, but takes a pass over the clocks for each. Most sifted ones are not
  // held.
  const auto nodes = static_cast<double>(heads_.size());
  double most_ticks =
      std::min(2 * nodes + 4096, sifted_.empty() ? std::max(kTicksInASpan, nodes / 3.9) : 0x1p30);
  if (const ClockBank* bank = clocks_.bank())
    most_ticks = std::max(most_ticks, bank->plan().starts.back() / kMostSpansInAPlan);
  const double rate = clocks_.ticks_per_picosecond();
  const double longest = std::clamp<double>(most_ticks / rate, 1, std::numeric_limits<std::uint32_t>::max());
  span_start_ = span_end_;
  span_end_ = std::min(limit, span_start_ + static_cast<Time>(longest));
  const auto last_offset = static_cast<std::uint64_t>(span_end_ - span_start_ - 1);
  const auto expected = static_cast<std::size_t>(rate * static_cast<double>(last_offset + 1));
  const int bits_of_slices =
      expected <= kMostTicksUnsliced ? 0 : std::min(bits_in(expected / kTicksInASlice), kMostBitsOfSlices);
  slice_bits_ = std::max(0, bits_in(last_offset) - bits_of_slices);
  slices_ = (last_offset >> slice_bits_) + 1;

  // Room that is never written costs no memory.
  if (slices_ > 1) filed_.reserve(expected + heads_.size());
  write_span();
  clocks_.set_origin(span_end_);
}

void TickSchedule::write_span() {
  part_starts_.assign(1, 0);
  std::size_t count = 0;
  std::size_t range = 0;
  for (std::size_t node = 0; node < heads_.size();) {
    if (slices_ > 1 && count >= kTicksInABlock) file_block(std::exchange(count, 0));
    const std::size_t next_sifted = range < sifted_.size() ? sifted_[range].first : heads_.size();
    const NodeRange nodes =
        node == next_sifted ? sifted_[range] : NodeRange{node, std::min(node + kNodesAtOnce, next_sifted)};
    const std::size_t before = std::exchange(count, write_ticks(nodes, count));
    if (node == next_sifted) {
      const std::span ticks(open_.data() + before, count - before);
      sort(ticks, bits_in(static_cast<std::uint64_t>(span_end_ - span_start_ - 1)));
      count = before + sieve_(range++, ticks);
    }
    node = nodes.last;
  }
  file_block(count);
}

std::size_t TickSchedule::write_ticks(NodeRange nodes, std::size_t count) {
  if (const ClockBank* bank = clocks_.bank()) return write_planned_ticks(bank->plan(), nodes, count);
  const SpanBounds span{static_cast<std::uint64_t>(span_start_) << Oscillator::kFractionBits,
                        static_cast<std::uint64_t>(span_end_ - span_start_) << Oscillator::kFractionBits};
  for (std::size_t node = nodes.first; node < nodes.last; ++node) {
    const std::span<Clocks::Clock> clocks = clocks_.all().subspan(node, nodes.last - node);
    make_room(count + 2 * clocks.size() + kMostWrittenPast);
    const WrittenTicks written = write_few_ticks(clocks, &heads_[node], span, &open_[count]);
    node += written.nodes;
    count += written.ticks;
    if (node == nodes.last) break;
    for (Clocks::Clock& fast = clocks[written.nodes]; fast.next - span.start < span.length;
         fast.next += fast.period) {
      make_room(count + 1);
      open_[count++] = span.tick_at(fast.next, heads_[node]);
    }
  }
  return count;
}

std::size_t TickSchedule::write_planned_ticks(const ClockBank::Plan& plan, NodeRange nodes,
                                              std::size_t count) {
  const Time start = span_start_;
  const auto length = static_cast<std::uint64_t>(span_end_ - start);
  make_room(count + plan.starts[nodes.last] - plan.starts[nodes.first] + 1);
  Tick* out = open_.data();
  for (std::size_t node = nodes.first; node < nodes.last; ++node) {
    const std::uint32_t head = heads_[node];
    plan.visit_padded(node, [&](Time time, bool is_real) {
      out[count] = {static_cast<std::uint32_t>(time - start), head};
      count += static_cast<std::size_t>(is_real & (static_cast<std::uint64_t>(time - start) < length));
    });
  }
  return count;
}

void TickSchedule::file_block(std::size_t count) {
  const std::uint32_t first = part_starts_.back();
  part_starts_.resize(part_starts_.size() + slices_, first + static_cast<std::uint32_t>(count));
  if (slices_ == 1) return;
  if (filed_.size() < first + count) filed_.resize(first + count);
  for (std::size_t place = first; place < first + count; place += kCacheLine / sizeof(Tick))
    fetch_soon(&filed_[place]);
  distribute({open_.data(), count}, slice_bits_, ~0U, std::span(part_starts_).last(slices_), filed_.data(),
             first);
}

std::size_t TickSchedule::gather_slice(std::size_t slice) {
  std::size_t count = 0;
  for (std::size_t part = slice; part + 1 < part_starts_.size(); part += slices_) {
    const std::span ticks(filed_.data() + part_starts_[part], filed_.data() + part_starts_[part + 1]);
    make_room(count + ticks.size());
    std::ranges::copy(ticks, open_.data() + count);
    count += ticks.size();
    // The next slice's part follows, and is about as long.
    for (std::size_t ahead = 0; ahead <= ticks.size(); ahead += kCacheLine / sizeof(Tick))
      __builtin_prefetch(ticks.data() + ticks.size() + ahead + kCacheLine / sizeof(Tick), 0, 2);
  }
  return count;
}

/// By the low bits of their offsets.
void TickSchedule::sort(std::span<Tick> ticks, int bits) {
  if (ticks.size() < 2) return;
  constexpr int kWidestDigit = 11;
  const int widest = std::clamp(bits_in(ticks.size()), 4, kWidestDigit);
  const int passes = (bits + widest - 1) / widest;
  if (spare_.size() < ticks.size()) spare_.resize(ticks.size());
  Tick* from = ticks.data();
  Tick* to = spare_.data();
  for (int pass = 0; pass < passes; ++pass) {
    const int digit_bits = (bits + passes - 1) / passes;
    bins_.resize(std::size_t{1} << digit_bits);
    distribute({from, ticks.size()}, pass * digit_bits, (1U << digit_bits) - 1, bins_, to, 0);
    std::swap(from, to);
  }
  if (from != ticks.data()) std::copy_n(from, ticks.size(), ticks.data());
}

void TickSchedule::make_room(std::size_t count) {
  if (open_.size() < count) open_.resize(count + count / 4, Tick{0, 0});
}

void TickSchedule::end_slice(std::size_t count) {
  make_room(count + kLookahead + 1);
  open_[count] = {static_cast<std::uint32_t>(slice_end_ - span_start_), 0};
  next_ = open_.data();
  end_ = next_ + count;
}

}  // namespace oscillon
