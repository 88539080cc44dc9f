#pragma once

#include <string>
#include <utility>

#include "experiment/run/driver.hpp"

namespace oscillon {

/// Passes on the supervisor's requests for a checkpoint.
class CheckpointRequests final : public Observer {
 public:
  /// `why_none` is empty if a Checkpointer will grant them.
  CheckpointRequests(Supervisor& supervisor, std::string why_none)
      : supervisor_(supervisor), why_none_(std::move(why_none)) {}

  void wish(Wishes& own) override {
    if (supervisor_.checkpoint_wanted && supervisor_.checkpoint_wanted.exchange(false)) own.checkpoint = true;
  }

  void act(const Wishes& agreed) override {
    if (agreed.checkpoint && !why_none_.empty())
      supervisor_.warn("no checkpoint is written, since " + why_none_);
  }

 private:
  Supervisor& supervisor_;
  std::string why_none_;
};

}  // namespace oscillon
