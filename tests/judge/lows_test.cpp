#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <map>

#include "problems/goals/lows.hpp"

namespace oscillon {
namespace {

using Shares = std::vector<std::span<const Rise>>;

TEST_CASE("sums by bins find the lows that a scan of all rises finds") {
  rc::prop("for any shares", [] {
    const Time length = *rc::gen::element<Time>(1, 7, 64, 65, 500'000, Time{1} << 50);
    std::vector<std::vector<Rise>> shares(*rc::gen::element(1, 2, 30));
    std::map<Time, std::int64_t> sums;
    for (std::vector<Rise>& share : shares) {
      const auto time = rc::gen::resize(100, rc::gen::inRange<Time>(1000, 1000 + length));
      for (const Time at : *rc::gen::container<std::vector<Time>>(time))
        share.push_back({at, *rc::gen::element(-2, -1, 1, 2)});
      std::ranges::sort(share, {}, &Rise::time);
      share.erase(std::ranges::unique(share, {}, &Rise::time).begin(), share.end());
      for (const Rise rise : share) sums[rise.time] += rise.amount;
    }
    std::vector<Rise> whole;
    whole.reserve(sums.size());
    for (const auto& [time, amount] : sums) whole.push_back({time, amount});

    const Quest quest{1000, 1000 + length, 10, *rc::gen::element(0, 9, 10, 99),
                      *rc::gen::element<std::optional<std::int64_t>>(std::nullopt, 3, 10)};
    RC_ASSERT(find_lows(quest, Shares(shares.begin(), shares.end()), [](auto /*numbers*/) {}) ==
              find_lows(quest, whole));
  });
}

TEST_CASE("a cycle far from any low takes one sum, and one with a record three") {
  const std::vector<Rise> one{{10, -5}, {400'000, 2}};
  const std::vector<Rise> other{{11, 3}, {123'456, -4}};
  const auto sums_for = [&](std::int64_t record) {
    int sums = 0;
    find_lows({0, 500'000, 100, record, 0}, Shares{one, other}, [&](auto /*numbers*/) { ++sums; });
    return sums;
  };
  CHECK(sums_for(50) == 1);
  CHECK(sums_for(99) == 3);
}

}  // namespace
}  // namespace oscillon
