#pragma once

#include <memory>
#include <span>

#include "actors/crew.hpp"
#include "actors/transport/post.hpp"
#include "actors/virtual/kernel/shard.hpp"

namespace oscillon {

/// The shards of one rank, each on a thread, advancing together in windows of the least latency between them.
class ShardGroup {
 public:
  /// The crew has a member for each shard with tiles, and those come first.
  ShardGroup(std::span<const std::unique_ptr<Shard>> shards, Time lookahead, Transport& transport, Crew& crew,
             std::span<const Partner> partners);

  /// Runs every step before `until`. What was emitted for other ranks stays for the post.
  void advance(Time until);
  /// Has the shards take in their mail without running any step.
  void settle();
  void set_time(Time time) { now_ = time; }
  /// No step comes before this, unless more mail comes.
  [[nodiscard]] Time next_step_time() const;

  Post& post() { return post_; }
  [[nodiscard]] const Post& post() const { return post_; }

 private:
  void run_window(Time until);

  std::span<const std::unique_ptr<Shard>> shards_;
  Time lookahead_;
  Transport& transport_;
  Crew& crew_;
  Post post_;
  Time now_ = 0;
};

/// Has the shards hear what the others announced as they started. Every rank calls it together.
void exchange_announcements(std::span<const std::unique_ptr<Shard>> shards, Transport& transport, Crew& crew,
                            std::span<const Rank> ranks_fed);

}  // namespace oscillon
