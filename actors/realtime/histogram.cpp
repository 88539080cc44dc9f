#include "actors/realtime/histogram.hpp"

#include <bit>
#include <numeric>

namespace oscillon::realtime {

void Histogram::add(Time span) {
  const auto bits = static_cast<std::uint64_t>(std::max<Time>(span, 0));
  const std::uint64_t shift = std::bit_width(bits >> (kFineBits + 1));
  std::atomic_ref(counts_[(shift << kFineBits) + (bits >> shift)]).fetch_add(1, std::memory_order_relaxed);
  const std::atomic_ref most(most_);
  for (Time seen = most.load(); seen < span && !most.compare_exchange_weak(seen, span);) {
  }
}

Histogram& Histogram::operator+=(const Histogram& other) {
  std::ranges::transform(counts_, other.counts_, counts_.begin(), std::plus());
  most_ = std::max(most_, other.most_);
  return *this;
}

Time Histogram::quantile(double share) const {
  const auto total = static_cast<double>(std::reduce(counts_.begin(), counts_.end()));
  std::uint64_t bin = 0;
  for (std::uint64_t seen = counts_[0]; static_cast<double>(seen) < share * total;) seen += counts_[++bin];
  const std::uint64_t shift = std::max<std::uint64_t>(bin >> kFineBits, 1) - 1;
  const std::uint64_t middle = ((bin - (shift << kFineBits)) << shift) + (std::uint64_t{1} << shift) / 2;
  return std::min(static_cast<Time>(middle), most_);
}

WaitFigures Histogram::figures(const WallClock& clock) const {
  return {clock.length_of(quantile(0.5)).count(), clock.length_of(quantile(0.99)).count(),
          clock.length_of(most_).count()};
}

}  // namespace oscillon::realtime
