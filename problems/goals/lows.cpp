#include "problems/goals/lows.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace oscillon {
namespace {

/// The first sum is made in every cycle, so it is the smallest. Three reach a picosecond of the usual cycle.
constexpr Time kFirstBins = 64;
constexpr Time kLaterBins = 256;
constexpr Time kLeastParts = 8;

/// Picoseconds [begin, end).
struct Bin {
  Time begin;
  Time end;
  std::int64_t cost_before;
  /// None of them ends with less.
  std::int64_t floor = 0;
};

void consider(Lows& lows, const Quest& quest, CostAt seen) {
  const auto order = [](CostAt low) { return std::pair(low.cost, low.time); };
  if (seen.cost <= quest.record && (!lows.record || order(seen) < order(*lows.record))) lows.record = seen;
  if (quest.enough && seen.cost <= *quest.enough && (!lows.enough || seen.time < lows.enough->time))
    lows.enough = seen;
}

/// Whether a picosecond before its last, which is known, could change the lows.
bool may_hold_a_low(const Bin& bin, const Lows& lows, const Quest& quest) {
  Lows at_best = lows;
  consider(at_best, quest, {bin.begin, bin.floor});
  return bin.end - bin.begin > 1 && at_best != lows;
}

std::vector<Bin> split(std::span<const Bin> bins, Time parts) {
  std::vector<Bin> finer;
  finer.reserve(bins.size() * parts);
  for (const Bin& bin : bins) {
    const Time width = (bin.end - bin.begin + parts - 1) / parts;
    for (Time begin = bin.begin; begin < bin.end; begin += width)
      finer.push_back({begin, std::min(begin + width, bin.end), 0});
  }
  return finer;
}

/// Adds two numbers for each bin: the share's rise over it, and its lowest on the way.
void add_share(std::span<const Rise> rises, std::span<const Bin> bins, std::span<std::int64_t> numbers) {
  auto next = rises.begin();
  for (std::size_t index = 0; index < bins.size() && next != rises.end(); ++index) {
    if (next->time < bins[index].begin)
      next = std::ranges::lower_bound(next, rises.end(), bins[index].begin, {}, &Rise::time);
    std::int64_t rise = 0;
    std::int64_t dip = 0;
    for (; next != rises.end() && next->time < bins[index].end; ++next)
      dip = std::min(dip, rise += next->amount);
    numbers[2 * index] += rise;
    numbers[2 * index + 1] += dip;
  }
}

}  // namespace

Lows find_lows(const Quest& quest, std::span<const Rise> rises) {
  Lows lows{quest.cost};
  if (rises.empty() || rises.front().time > quest.begin) consider(lows, quest, {quest.begin, lows.cost});
  for (const auto [time, amount] : rises) consider(lows, quest, {time, lows.cost += amount});
  return lows;
}

Lows find_lows(const Quest& quest, std::span<const std::span<const Rise>> shares,
               const std::function<void(std::span<std::int64_t>)>& sum) {
  Lows lows{quest.cost};
  std::vector<Bin> open{{quest.begin, quest.end, quest.cost}};
  for (bool is_first = true; !open.empty(); is_first = false) {
    std::vector<Bin> bins =
        split(open, is_first ? kFirstBins : std::max(kLaterBins / std::ssize(open), kLeastParts));
    std::vector<std::int64_t> numbers(2 * bins.size());
    for (const std::span<const Rise> rises : shares) add_share(rises, bins, numbers);
    sum(numbers);

    auto whole = open.begin();
    std::int64_t cost = 0;
    for (std::size_t index = 0; index < bins.size(); ++index) {
      Bin& bin = bins[index];
      if (whole != open.end() && whole->begin == bin.begin) cost = whole++->cost_before;
      bin.cost_before = cost;
      bin.floor = cost + numbers[2 * index + 1];
      consider(lows, quest, {bin.end - 1, cost += numbers[2 * index]});
    }
    if (is_first) lows.cost = cost;
    std::erase_if(bins, [&](const Bin& bin) { return !may_hold_a_low(bin, lows, quest); });
    open = std::move(bins);
  }
  return lows;
}

}  // namespace oscillon
