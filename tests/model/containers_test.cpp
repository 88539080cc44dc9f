#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <set>

#include "model/containers/id_index.hpp"
#include "model/containers/run_merger.hpp"

namespace oscillon {

TEST_CASE("an index numbers its ids in rising order, and knows no others") {
  rc::prop("whether they are dense or spread", [](const std::set<std::uint32_t>& drawn, std::uint32_t other) {
    const unsigned shift = *rc::gen::element(0U, 20U, 29U);
    std::set<std::uint32_t> ids;
    for (const std::uint32_t id : drawn) ids.insert(id >> shift);
    const IdIndex index(std::vector(ids.begin(), ids.end()));
    RC_ASSERT(index.size() == ids.size());
    std::uint32_t place = 0;
    for (const std::uint32_t id : ids) {
      RC_ASSERT(index.id_at(place) == id);
      RC_ASSERT(index.index_of(id) == place++);
      RC_ASSERT((index.index_of(id + 1) != IdIndex::kAbsent) == ids.contains(id + 1));
    }
    RC_ASSERT((index.index_of(other >> shift) != IdIndex::kAbsent) == ids.contains(other >> shift));
  });
}

TEST_CASE("merging runs is a stable sort") {
  struct Item {
    int time;
    std::size_t place;

    bool operator==(const Item&) const = default;
  };
  RunMerger<Item> merger;
  rc::prop("of any number of them", [&](std::vector<std::vector<std::uint8_t>> times) {
    std::vector<std::vector<Item>> runs;
    std::vector<Item> all;
    for (std::vector<std::uint8_t>& own : times) {
      std::ranges::sort(own);
      runs.emplace_back();
      for (const std::uint8_t time : own) runs.back().push_back(all.emplace_back(Item{time, all.size()}));
    }
    std::ranges::stable_sort(all, {}, &Item::time);
    RC_ASSERT(std::ranges::equal(merger.merge({runs.begin(), runs.end()}), all));
  });
}

}  // namespace oscillon
