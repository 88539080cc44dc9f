#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <atomic>
#include <map>

#include "actors/transport/post.hpp"
#include "model/random.hpp"
#include "tests/support/ranks.hpp"

namespace oscillon::testing {
namespace {

struct Letter {
  std::uint32_t sender;
  /// It is written before this beat, from 0.
  std::uint32_t beat;
  std::uint32_t patience;
};

/// Who writes to whom. One pair in twelve has the least patience that there is.
struct Wiring {
  Rank ranks;
  std::uint64_t percent_wired;
  std::uint32_t least_patience;
  std::uint64_t seed;

  [[nodiscard]] std::vector<Partner> partners_of(Rank rank) const {
    std::vector<Partner> partners;
    for (Rank other = 0; other < ranks; ++other) {
      const std::uint64_t draw = subdraw(subdraw(seed, rank), other);
      const auto patience =
          static_cast<std::uint32_t>(draw / 100 % 12 == 0 ? 2 : least_patience + draw / 1200 % 3);
      if (other != rank && draw % 100 < percent_wired) partners.push_back({other, patience});
    }
    return partners;
  }
};

double mean_messages_a_beat(const Wiring& wiring) {
  std::atomic<double> messages = 0;
  on_ranks(wiring.ranks, [&](Transport& transport) {
    std::vector<Partner> partners = wiring.partners_of(transport.rank());
    for (Partner& partner : partners) partner.patience = wiring.least_patience;
    const MailRoutes routes = plan_mail_routes(transport, partners);
    for (const MailRoutes::Direct direct : routes.to) messages += 1.0 / direct.period;
    if (routes.relay_period > 0)
      messages += static_cast<double>(routes.to_column.size() + routes.row.size()) / routes.relay_period;
  });
  return messages / wiring.ranks;
}

}  // namespace

TEST_CASE("mail comes whole, in order, and within its patience") {
  rc::prop("straight or relayed, over any grid of ranks", [] {
    const Wiring wiring{*rc::gen::element<Rank>(2, 5, 13, 16, 19), *rc::gen::element(20U, 100U),
                        *rc::gen::element(2U, 4U, 9U), *rc::gen::arbitrary<std::uint64_t>()};
    const std::uint32_t threads = *rc::gen::element(1U, 2U);
    const std::uint32_t beats_between_flushes = *rc::gen::element(1U, 3U, 12U);
    std::atomic<std::int64_t> unread = 0;
    std::atomic<bool> is_on_time = true;
    on_ranks(wiring.ranks, [&](Transport& transport) {
      const std::vector<Partner> partners = wiring.partners_of(transport.rank());
      std::vector<std::vector<Mailbag>> bags(threads);
      for (std::vector<Mailbag>& own : bags) own.resize(std::size_t{wiring.ranks} * threads);
      Post post(transport, {bags.begin(), bags.end()}, partners);
      std::map<std::uint32_t, std::uint32_t> next_beat_of;
      for (std::uint32_t beat = 0; beat < 2 * beats_between_flushes; ++beat) {
        for (const auto [rank, patience] : partners) {
          // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): there are one or two threads.
          bags[rank % threads][rank * threads + transport.rank() % threads].put(
              Letter{transport.rank(), beat, patience});
          ++unread;
        }
        post.sort_own_mail();
        (beat + 1) % beats_between_flushes == 0 ? post.flush() : post.beat();
        for (std::uint32_t thread = 0; thread < threads; ++thread) {
          for (const std::string_view mail : post.inbox(thread)) {
            for (const Letter letter : items_in<Letter>(mail)) {
              --unread;
              if (letter.sender % threads != thread || letter.beat != next_beat_of[letter.sender]++ ||
                  beat >= letter.beat + letter.patience)
                is_on_time = false;
            }
          }
        }
      }
    });
    RC_ASSERT(is_on_time.load());
    RC_ASSERT(unread.load() == 0);
  });
}

TEST_CASE("a rank writes to its partners alone, or if that is all, to its row and column") {
  CHECK(mean_messages_a_beat({25, 0, 5, 1}) == 0);
  CHECK(mean_messages_a_beat({25, 10, 5, 1}) == Approx(2.4 / 4).epsilon(0.3));
  CHECK(mean_messages_a_beat({25, 100, 5, 1}) == Approx(8.0 / 3));
  CHECK(mean_messages_a_beat({25, 100, 2, 1}) == 24);
}

}  // namespace oscillon::testing
