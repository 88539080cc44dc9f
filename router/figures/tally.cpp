#include "router/figures/tally.hpp"

#include <algorithm>

namespace oscillon {
namespace {

template <class T>
void add_each(std::vector<T>& sums, const std::vector<T>& parts, const auto& add) {
  sums.resize(std::max(sums.size(), parts.size()));
  for (std::size_t index = 0; index < parts.size(); ++index) add(sums[index], parts[index]);
}

}  // namespace

FabricTally& FabricTally::operator+=(const FabricTally& other) {
  add_each(links, other.links, [](LinkTally& sum, const LinkTally& part) {
    sum = {sum.packets + part.packets, sum.dropped + part.dropped, std::max(sum.queue_peak, part.queue_peak)};
  });
  add_each(latencies, other.latencies, [](LatencyBin& sum, const LatencyBin& part) {
    sum = {sum.count + part.count, std::max(sum.most, part.most), sum.sum + part.sum};
  });
  add_each(table_entries, other.table_entries, [](std::uint64_t& sum, std::uint64_t part) { sum += part; });
  filtered += other.filtered;
  return *this;
}

}  // namespace oscillon
