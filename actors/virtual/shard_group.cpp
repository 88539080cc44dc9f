#include "actors/virtual/shard_group.hpp"

#include <algorithm>

namespace oscillon {
namespace {

/// MPI moves a long message only while it is called, so a window is run in parts with a call between them.
constexpr Time kPartsOfAWindow = 4;

std::vector<std::span<Mailbag>> outboxes_of(std::span<const std::unique_ptr<Shard>> shards,
                                            std::span<Mailbag> (Shard::*outboxes)()) {
  std::vector<std::span<Mailbag>> all;
  for (const auto& shard : shards) all.push_back((*shard.*outboxes)());
  return all;
}

}  // namespace

ShardGroup::ShardGroup(std::span<const std::unique_ptr<Shard>> shards, Time lookahead, Transport& transport,
                       Crew& crew, std::span<const Partner> partners)
    : shards_(shards.first(crew.size())),
      lookahead_(lookahead),
      transport_(transport),
      crew_(crew),
      post_(transport, outboxes_of(shards, &Shard::outboxes), partners) {}

void ShardGroup::advance(Time until) {
  // Nothing emitted from the next step on can reach another shard within the lookahead.
  do {
    run_window(shards_.size() == 1 ? until : std::min(until, next_step_time() + lookahead_));
  } while (now_ < until);
}

void ShardGroup::settle() {
  for (std::size_t thread = 0; thread < shards_.size(); ++thread) {
    if (!post_.inbox(thread).empty()) return run_window(now_);
  }
}

void ShardGroup::run_window(Time until) {
  crew_.run([this, until](unsigned thread) {
    Shard& shard = *shards_[thread];
    for (const std::string_view mail : post_.inbox(thread)) shard.accept(mail);
    for (Time part = 1; thread == 0 && transport_.size() > 1 && part < kPartsOfAWindow; ++part) {
      shard.advance(now_ + (until - now_) * part / kPartsOfAWindow);
      transport_.progress();
    }
    shard.advance(until);
  });
  now_ = until;
  post_.sort_own_mail();
}

Time ShardGroup::next_step_time() const {
  Time next = kEndOfTime;
  for (std::size_t thread = 0; thread < shards_.size(); ++thread)
    next = std::min(next, post_.inbox(thread).empty() ? shards_[thread]->next_step_time() : now_);
  return next;
}

void exchange_announcements(std::span<const std::unique_ptr<Shard>> shards, Transport& transport, Crew& crew,
                            std::span<const Rank> ranks_fed) {
  std::vector<Partner> partners;
  for (const Rank rank : ranks_fed) partners.push_back({rank});
  Post post(transport, outboxes_of(shards, &Shard::packet_outboxes), partners);
  post.sort_own_mail();
  post.flush();
  crew.run([&](unsigned thread) {
    for (const std::string_view mail : post.inbox(thread)) shards[thread]->hear_announcements(mail);
  });
  post.free_memory();
}

}  // namespace oscillon
