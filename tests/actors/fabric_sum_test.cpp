#include "actors/fabric_sum.hpp"

#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <thread>

#include "actors/transport/local_transport.hpp"

namespace oscillon {
namespace {

/// Half are 0, and sums of the others wrap.
std::uint64_t any_count() {
  return *rc::gen::arbitrary<bool>() ? 0 : *rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>());
}

/// A rank with no outlets has no tables, and one with no arrivals no latencies.
FabricTally any_tally(std::size_t links, std::size_t stations) {
  FabricTally tally;
  tally.links.resize(links);
  for (LinkTally& link : tally.links)
    link = {any_count(), any_count(), any_count(), any_count(), any_count(), any_count()};
  tally.table_entries.resize(*rc::gen::element<std::size_t>(0, stations));
  for (std::uint64_t& entries : tally.table_entries) entries = any_count();
  tally.latencies.resize(*rc::gen::inRange(0U, 4U));
  for (LatencyBin& bin : tally.latencies)
    bin = {any_count(), static_cast<Time>(any_count() / 2), __uint128_t{any_count()} << 64 | any_count()};
  tally.filtered = any_count();
  return tally;
}

std::vector<FabricTally> sum_on_ranks(const std::vector<SparseTally>& parts) {
  const auto transports = make_local_transports(static_cast<Rank>(parts.size()));
  std::vector<FabricTally> sums(parts.size());
  std::vector<std::jthread> ranks;
  ranks.reserve(parts.size());
  for (Rank rank = 0; rank < parts.size(); ++rank)
    ranks.emplace_back([&, rank] { sums[rank] = sum_fabric_tallies(*transports[rank], parts[rank]); });
  ranks.clear();
  return sums;
}

}  // namespace

TEST_CASE("tallies come to the same on several ranks, on one, and densely") {
  rc::prop("with more or fewer links than ranks", [] {
    const std::size_t links = *rc::gen::inRange(0U, 20U);
    const std::size_t stations = *rc::gen::inRange(0U, 12U);
    std::vector<SparseTally> parts(*rc::gen::element(1U, 2U, 3U, 7U));
    FabricTally expected;
    SparseTally together;
    for (SparseTally& part : parts) {
      const FabricTally tally = any_tally(links, stations);
      expected += tally;
      part = to_sparse(tally);
      together += part;
    }
    RC_ASSERT(sum_on_ranks({together}).front() == expected);
    std::vector<FabricTally> on_root_alone(parts.size());
    on_root_alone.front() = expected;
    RC_ASSERT(sum_on_ranks(parts) == on_root_alone);
  });
}

}  // namespace oscillon
