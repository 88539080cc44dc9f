#include "actors/virtual/scheduled/tick_writer.hpp"

#include <array>
#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace oscillon {

WrittenTicks write_few_ticks_singly(std::span<Clocks::Clock> clocks, const std::uint32_t* heads,
                                    SpanBounds span, TickSchedule::Tick* out) {
  WrittenTicks written{0, 0};
  for (; written.nodes < clocks.size(); ++written.nodes) {
    Clocks::Clock clock = clocks[written.nodes];
    std::size_t count = written.ticks;
    // Most nodes tick once, some twice and some not at all: two tries without a branch cover them.
    for (int attempt = 0; attempt < 2; ++attempt) {
      const std::uint64_t is_due = clock.next - span.start < span.length ? 1 : 0;
      out[count] = span.tick_at(clock.next, heads[written.nodes]);
      count += is_due;
      clock.next += clock.period & -is_due;
    }
    if (clock.next - span.start < span.length) break;
    clocks[written.nodes] = clock;
    written.ticks = count;
  }
  return written;
}

#ifdef __x86_64__
namespace {

/// For each choice among four ticks, the order of their words that brings the chosen ones to the front.
constexpr auto kChosenFirst = [] {
  std::array<std::array<std::uint32_t, 8>, 16> orders{};
  for (std::uint32_t choice = 0; choice < orders.size(); ++choice) {
    for (std::uint32_t word = 0, place = 0; word < 8; ++word) {
      if ((choice >> word / 2 & 1) != 0) orders[choice][place++] = word;
    }
  }
  return orders;
}();

using FourWords = std::uint64_t __attribute__((vector_size(32)));
using FourLooseWords = std::uint64_t __attribute__((vector_size(32), aligned(4), may_alias));

[[gnu::target("avx2,popcnt")]] WrittenTicks write_by_fours(std::span<Clocks::Clock> clocks,
                                                           const std::uint32_t* heads, SpanBounds span,
                                                           TickSchedule::Tick* out) {
  std::size_t node = 0;
  std::size_t count = 0;
  const auto write_singly = [&](std::size_t nodes) {
    const WrittenTicks written =
        write_few_ticks_singly(clocks.subspan(node, nodes), heads + node, span, out + count);
    node += written.nodes;
    count += written.ticks;
    return written.nodes == nodes;
  };
  while (node + 4 <= clocks.size()) {
    FourLooseWords* const pairs = reinterpret_cast<FourLooseWords*>(&clocks[node]);
    const FourWords periods = __builtin_shufflevector(pairs[0], pairs[1], 1, 3, 5, 7);
    const FourWords offsets = __builtin_shufflevector(pairs[0], pairs[1], 0, 2, 4, 6) - span.start;
    const auto are_due = FourWords(offsets < span.length);
    const FourWords later = offsets + (periods & are_due);
    if (_mm256_movemask_pd(__m256d(later < span.length)) != 0) {
      if (!write_singly(4)) return {node, count};
      continue;
    }
    pairs[0] = __builtin_shufflevector(later + span.start, periods, 0, 4, 1, 5);
    pairs[1] = __builtin_shufflevector(later + span.start, periods, 2, 6, 3, 7);
    const FourWords nodes{heads[node], heads[node + 1], heads[node + 2], heads[node + 3]};
    const FourWords ticks = offsets >> Oscillator::kFractionBits | nodes << 32;
    const auto choice = static_cast<unsigned>(_mm256_movemask_pd(__m256d(are_due)));
    const FourWords order = *reinterpret_cast<const FourLooseWords*>(kChosenFirst[choice].data());
    *reinterpret_cast<FourLooseWords*>(out + count) =
        FourWords(_mm256_permutevar8x32_epi32(__m256i(ticks), __m256i(order)));
    count += std::popcount(choice);
    node += 4;
  }
  write_singly(clocks.size() - node);
  return {node, count};
}

}  // namespace
#endif

WrittenTicks write_few_ticks(std::span<Clocks::Clock> clocks, const std::uint32_t* heads, SpanBounds span,
                             TickSchedule::Tick* out) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return write_by_fours(clocks, heads, span, out);
#endif
  return write_few_ticks_singly(clocks, heads, span, out);
}

}  // namespace oscillon
