// The limit of a kernel that waits for memory: independent updates of random cache lines, fetched ahead.

#include <fmt/format.h>

#include <chrono>
#include <cstdio>
#include <numeric>
#include <vector>

#include "actors/virtual/kernel/big_vector.hpp"
#include "bench/peers/arguments.hpp"
#include "model/containers/cache_line.hpp"
#include "model/containers/fetch_soon.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"

namespace oscillon::bench {
namespace {

void time_updates(std::size_t lines, std::size_t updates) {
  constexpr std::size_t kFetchedAhead = 32;
  constexpr std::size_t kWordsInALine = kCacheLine / sizeof(std::uint32_t);
  BigVector<std::uint32_t> words(lines * kWordsInALine, 0);
  std::vector<std::uint32_t> places(updates + kFetchedAhead);
  for (std::size_t update = 0; update < places.size(); ++update)
    places[update] = static_cast<std::uint32_t>(uniform_below(scramble(update), lines) * kWordsInALine);

  const auto start = std::chrono::steady_clock::now();
  for (std::size_t update = 0; update < updates; ++update) {
    fetch_soon(&words[places[update + kFetchedAhead]]);
    ++words[places[update]];
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  fmt::print("{{\"seconds\": {}, \"updates\": {}}}\n", elapsed.count(),
             std::reduce(words.begin(), words.end(), std::uint64_t{0}));
}

}  // namespace
}  // namespace oscillon::bench

int main(int argc, char** argv) try {
  using namespace oscillon::bench;
  if (argc != 3) throw oscillon::UserError("usage: scattered_updates CACHE_LINES UPDATES");
  time_updates(whole_number("CACHE_LINES", argv[1], 1, 1U << 28),
               whole_number("UPDATES", argv[2], 1, 1U << 28));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "scattered_updates: %s\n", error.what());
  return 1;
}
