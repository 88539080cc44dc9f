#include "actors/virtual/shard_group.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {
namespace {

/// In a message, each thread's packets follow their number.
using PacketCount = std::uint64_t;

/// MPI moves a message only while it is called, so a window is run in parts with a call between them.
constexpr Time kPartsOfAWindow = 4;

}  // namespace

ShardGroup::ShardGroup(std::vector<std::unique_ptr<Shard>> shards, unsigned working, Time lookahead,
                       Transport& transport)
    : shards_(std::move(shards)),
      working_(std::max(working, 1U)),
      lookahead_(lookahead),
      transport_(transport),
      crew_(working_),
      mail_(working_),
      letters_(std::size_t{working_} * working_) {}

void ShardGroup::advance(Time until) {
  // Nothing emitted from the next step on can reach another shard within the lookahead.
  do {
    run_window(working_ == 1 ? until : std::min(until, next_step_time() + lookahead_));
  } while (now_ < until);
}

void ShardGroup::settle() {
  if (std::ranges::any_of(mail_, [](const auto& mail) { return !mail.empty(); })) run_window(now_);
}

void ShardGroup::run_window(Time until) {
  crew_.run([this, until](unsigned thread) {
    Shard& shard = *shards_[thread];
    for (const std::span<const Packet> packets : mail_[thread]) shard.accept(packets);
    for (Time part = 1; thread == 0 && transport_.size() > 1 && part < kPartsOfAWindow; ++part) {
      shard.advance(now_ + (until - now_) * part / kPartsOfAWindow);
      transport_.progress();
    }
    shard.advance(until);
  });
  now_ = until;
  forget_mail();
  collect_mail();
}

void ShardGroup::hear_announcements() {
  collect_mail();
  for (unsigned thread = 0; thread < working_; ++thread) {
    for (const std::span<const Packet> packets : mail_[thread]) shards_[thread]->hear_announcements(packets);
  }
  forget_mail();
  // They take far more room than any window will.
  for (Pile<Packet>& letter : letters_) letter = Pile<Packet>();
  for (const auto& shard : shards_) {
    for (WorkerId worker = 0; worker < transport_.size() * shards_.size(); ++worker)
      shard->outbox(worker) = Pile<Packet>();
  }
}

void ShardGroup::collect_mail() {
  const auto first_worker = static_cast<WorkerId>(transport_.rank() * shards_.size());
  for (unsigned from = 0; from < working_; ++from) {
    for (unsigned to = 0; to < working_; ++to) {
      Pile<Packet>& letter = letters_[std::size_t{from} * working_ + to];
      letter.clear();
      std::swap(letter, shards_[from]->outbox(first_worker + to));
      if (!letter.empty()) mail_[to].emplace_back(letter);
    }
  }
}

void ShardGroup::forget_mail() {
  for (auto& mail : mail_) mail.clear();
  messages_.clear();
}

Time ShardGroup::next_step_time() const {
  Time next = kEndOfTime;
  for (unsigned thread = 0; thread < working_; ++thread) {
    next = std::min(next, mail_[thread].empty() ? shards_[thread]->next_step_time() : now_);
  }
  return next;
}

bool ShardGroup::has_mail_for_other_ranks() const {
  for (const auto& shard : shards_) {
    for (WorkerId worker = 0; worker < transport_.size() * shards_.size(); ++worker) {
      if (!shard->outbox(worker).empty()) return true;
    }
  }
  return false;
}

std::size_t ShardGroup::pack(Rank rank, Bytes& message) {
  const auto threads = static_cast<WorkerId>(shards_.size());
  std::size_t total = 0;
  for (WorkerId worker = rank * threads; worker < (rank + 1) * threads; ++worker) {
    PacketCount count = 0;
    for (const auto& shard : shards_) count += shard->outbox(worker).size();
    // With room for what the engine appends.
    message.reserve(message.size() + count * sizeof(Packet) + 64);
    append_flat<PacketCount>(message, {&count, 1});
    for (const auto& shard : shards_) {
      append_flat<Packet>(message, shard->outbox(worker));
      shard->outbox(worker).clear();
    }
    total += count;
  }
  return total;
}

void ShardGroup::unpack(Bytes message) {
  // Packets are read where they lie. A string with any in it is too long to be held inline, so they stay put.
  const char* next = messages_.emplace_back(std::move(message)).data();
  for (unsigned thread = 0; thread < working_; ++thread) {
    const auto count = read_flat<PacketCount>({next, sizeof(PacketCount)});
    if (count > 0) mail_[thread].emplace_back(reinterpret_cast<const Packet*>(next + sizeof count), count);
    next += sizeof count + count * sizeof(Packet);
  }
}

}  // namespace oscillon
