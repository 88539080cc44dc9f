#include "model/containers/chained_log.hpp"

#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <array>
#include <vector>

namespace oscillon {

TEST_CASE("a chained log gives each key's items that it still has, newest first") {
  rc::prop("as it grows and forgets", [] {
    constexpr unsigned kKeys = 5;
    const auto key_of = [](unsigned item) { return item * item % 7 % kKeys; };
    ChainedLog<unsigned> log;
    std::array<std::uint32_t, kKeys> chains{};
    for (std::uint32_t& chain : chains) log.clear(chain);
    unsigned oldest = 0;
    unsigned end = 0;
    for (int round = 0; round < 6; ++round) {
      for (unsigned left = *rc::gen::resize(100, rc::gen::inRange(0U, 3000U)); left > 0; --left, ++end)
        log.add(chains[key_of(end)]) = end;
      oldest = *rc::gen::resize(100, rc::gen::inRange(oldest, end + 1));
      log.forget([&](unsigned item) { return item < oldest; });
      RC_ASSERT(log.size() == end - oldest);

      const unsigned key = round % kKeys;
      if (round % 2 == 0) log.trim(chains[key]);
      std::vector<unsigned> expected;
      for (unsigned item = end; item > oldest; --item) {
        if (key_of(item - 1) == key) expected.push_back(item - 1);
      }
      std::vector<unsigned> found;
      log.follow(chains[key], [&](unsigned item) {
        found.push_back(item);
        return true;
      });
      RC_ASSERT(found == expected);
    }
  });
}

}  // namespace oscillon
