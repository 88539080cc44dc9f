#pragma once

#include <memory>
#include <vector>

#include "actors/transport/transport.hpp"
#include "actors/virtual/crew.hpp"
#include "actors/virtual/kernel/shard.hpp"

namespace oscillon {

/// The shards of one rank, each on a thread, advancing together in windows of the least latency between them.
class ShardGroup {
 public:
  /// `working` is how many of the shards, from the first, have tiles.
  ShardGroup(std::vector<std::unique_ptr<Shard>> shards, unsigned working, Time lookahead,
             Transport& transport);

  [[nodiscard]] const std::vector<std::unique_ptr<Shard>>& shards() const { return shards_; }

  /// Runs every step before `until`. What was emitted for other ranks stays to be packed.
  void advance(Time until);
  /// Has the shards take in their mail without running any step.
  void settle();
  /// Has them take their mail as announcements instead.
  void hear_announcements();
  void set_time(Time time) { now_ = time; }
  /// No step comes before this, unless more mail is unpacked.
  [[nodiscard]] Time next_step_time() const;

  [[nodiscard]] bool has_mail_for_other_ranks() const;
  /// Appends what was emitted for a rank to a message, and returns the number of packets.
  std::size_t pack(Rank rank, Bytes& message);
  /// Keeps the packets of another rank's message as mail.
  void unpack(Bytes message);

 private:
  void run_window(Time until);
  void collect_mail();
  void forget_mail();

  std::vector<std::unique_ptr<Shard>> shards_;
  unsigned working_;
  Time lookahead_;
  Transport& transport_;
  Crew crew_;
  Time now_ = 0;

  /// For each shard, the packets that it has yet to take in. They lie in the two members after it.
  std::vector<std::vector<std::span<const Packet>>> mail_;
  std::vector<Bytes> messages_;
  /// What shard `from` sent to shard `to` in the last window, at from * working_ + to.
  std::vector<Pile<Packet>> letters_;
};

}  // namespace oscillon
