#include "model/containers/paged.hpp"

#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <set>
#include <utility>

namespace oscillon {

TEST_CASE("a paged array equals a plain one on the pages that were touched, and holds no others") {
  rc::prop("of any size", [] {
    using Index = Paged<int>::Index;
    constexpr Index kPageSize = Paged<int>::kPageSize;
    const Index size = kPageSize * *rc::gen::inRange(1U, 40U) - *rc::gen::element(0U, 1U, kPageSize - 1);
    const auto first_value = [](Index index) { return static_cast<int>(3 * index); };
    std::vector<int> plain(size);
    for (Index index = 0; index < size; ++index) plain[index] = first_value(index);

    Paged<int> paged(size);
    std::set<Index> pages;
    std::vector<std::pair<Index, const int*>> places;
    for (const Index draw : *rc::gen::arbitrary<std::vector<Index>>()) {
      const Index index = size - 1 - draw % size;
      places.emplace_back(index, &++paged.hold(index, first_value));
      ++plain[index];
      pages.insert(index / kPageSize);
    }
    for (const auto& [index, place] : places) RC_ASSERT(&paged[index] == place);

    std::vector<std::pair<Index, int>> expected;
    for (Index index = 0; index < size; ++index) {
      if (pages.contains(index / kPageSize)) expected.emplace_back(index, plain[index]);
    }
    std::vector<std::pair<Index, int>> visited;
    paged.for_each([&](Index index, int item) { visited.emplace_back(index, item); });
    RC_ASSERT(visited == expected);
    RC_ASSERT(paged.held() == expected.size());
  });
}

}  // namespace oscillon
