#include "actors/virtual/link_workers.hpp"

#include <algorithm>

#include "actors/transport/collectives.hpp"

namespace oscillon {
namespace {

/// The directory is built a part at a time, so that it stays small beside the network.
constexpr std::uint64_t kListsForEachRankAndRound = 1U << 16;

/// A worker's use of a list.
struct Claim {
  ListId list;
  std::uint32_t ordinal;
  std::uint32_t targets : 30;
  std::uint32_t promise : 2;
  WorkerId worker : 31;
  std::uint32_t fed : 1;
};

struct ClaimAnswer {
  std::uint32_t thread;
  ListCensus::Elsewhere elsewhere;
};

std::vector<Bytes> answer_claims(const std::vector<Bytes>& messages, std::uint64_t first_list, Rank ranks,
                                 std::uint32_t threads, bool& any_has_two_feeders) {
  const auto claims_by_list = Jagged<Claim>::grouped(kListsForEachRankAndRound, [&](auto add) {
    for (const Bytes& message : messages) {
      for (const Claim claim : from_bytes<Claim>(message)) add((claim.list - first_list) / ranks, claim);
    }
  });
  std::vector<Bytes> answers(ranks);
  for (std::uint32_t list = 0; list < claims_by_list.size(); ++list) {
    unsigned feeders = 0;
    for (const Claim feeder : claims_by_list[list]) {
      if (feeder.fed == 0) continue;
      if (++feeders > 1) any_has_two_feeders = true;
      for (const Claim holder : claims_by_list[list]) {
        if (holder.worker == feeder.worker || holder.targets == 0) continue;
        const ClaimAnswer answer{
            feeder.worker % threads,
            {feeder.ordinal, holder.worker, holder.ordinal, holder.targets, holder.promise}};
        append_flat<ClaimAnswer>(answers[feeder.worker / threads], {&answer, 1});
      }
    }
  }
  return answers;
}

/// Asks the other workers where these lists start, so that an event can name its list there outright.
void resolve_ordinals(Transport& transport, std::span<const ListCensus> censuses,
                      std::span<ListCensus::Elsewhere> parts) {
  struct Question {
    std::uint32_t thread;
    std::uint32_t ordinal;
  };
  const auto threads = static_cast<std::uint32_t>(censuses.size());
  std::vector<Bytes> messages(transport.size());
  for (const ListCensus::Elsewhere& part : parts) {
    const Question question{part.worker % threads, part.list_there};
    append_flat<Question>(messages[part.worker / threads], {&question, 1});
  }
  messages = transport.all_to_all(std::move(messages));
  for (Bytes& message : messages) {
    std::vector<std::uint32_t> starts;
    for (const auto [thread, ordinal] : from_bytes<Question>(message))
      starts.push_back(censuses[thread].starts[ordinal]);
    message = to_bytes(starts);
  }
  messages = transport.all_to_all(std::move(messages));
  std::vector<std::string_view> unread(messages.begin(), messages.end());
  for (ListCensus::Elsewhere& part : parts) {
    part.list_there = read_flat<std::uint32_t>(unread[part.worker / threads]);
    unread[part.worker / threads].remove_prefix(sizeof(std::uint32_t));
  }
}

}  // namespace

void find_other_holders(Transport& transport, std::span<ListCensus> censuses, ListId list_count) {
  const Rank ranks = transport.size();
  const auto threads = static_cast<std::uint32_t>(censuses.size());
  const std::uint64_t round_size = kListsForEachRankAndRound * ranks;
  const auto rounds = static_cast<std::size_t>((list_count + round_size - 1) / round_size);
  std::vector<Jagged<std::uint32_t>> ordinals_by_round;
  for (const ListCensus& census : censuses) {
    ordinals_by_round.push_back(Jagged<std::uint32_t>::grouped(rounds, [&](auto add) {
      std::uint32_t ordinal = 0;
      for (const ListCensus::List& list : census.lists) add(list.id / round_size, ordinal++);
    }));
  }

  bool any_has_two_feeders = false;
  for (std::size_t round = 0; round < rounds; ++round) {
    std::vector<Bytes> claims(ranks);
    for (std::uint32_t thread = 0; thread < threads; ++thread) {
      const WorkerId worker = transport.rank() * threads + thread;
      for (const std::uint32_t ordinal : ordinals_by_round[thread][round]) {
        const ListCensus::List& list = censuses[thread].lists[ordinal];
        const Claim claim{list.id,      ordinal, list.local_targets, list.promise, worker & 0x7fffffff,
                          list.fed_here};
        append_flat<Claim>(claims[list.id % ranks], {&claim, 1});
      }
    }
    auto answers = answer_claims(transport.all_to_all(std::move(claims)), round * round_size, ranks, threads,
                                 any_has_two_feeders);
    for (const Bytes& message : transport.all_to_all(std::move(answers))) {
      for (const ClaimAnswer& answer : from_bytes<ClaimAnswer>(message)) {
        censuses[answer.thread].elsewhere.push_back(answer.elsewhere);
      }
    }
  }
  any_has_two_feeders = on_any_rank(transport, any_has_two_feeders);
  for (ListCensus& census : censuses) census.any_has_two_feeders = any_has_two_feeders;
}

void link_workers(Transport& transport, std::span<ListCensus> censuses, ListId list_count) {
  if (transport.size() > 1 || censuses.size() > 1) find_other_holders(transport, censuses, list_count);
  all_or_none(transport, [&] {
    for (ListCensus& census : censuses) census.lay_out();
  });
  for (ListCensus& census : censuses) resolve_ordinals(transport, censuses, census.elsewhere);
}

}  // namespace oscillon
