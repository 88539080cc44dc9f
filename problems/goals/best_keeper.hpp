#pragma once

#include <span>
#include <utility>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// Keeps a copy of a sequential search's values at its best, for no more than a constant cost a change.
class BestKeeper {
 public:
  BestKeeper() = default;
  explicit BestKeeper(std::vector<Value> start) : values_(std::move(start)) {
    changed_.reserve(values_.size());
  }

  void note_change(NodeId variable) {
    if (!has_lost_track()) changed_.push_back(variable);
  }

  /// Takes the values as they are now. Every change since the last call must have been noted.
  void keep(std::span<const Value> now) {
    if (has_lost_track()) {
      values_.assign(now.begin(), now.end());
    } else {
      for (const NodeId variable : changed_) values_[variable] = now[variable];
    }
    changed_.clear();
  }

  [[nodiscard]] const std::vector<Value>& values() const { return values_; }

 private:
  /// By then, the changes have paid for a whole copy.
  [[nodiscard]] bool has_lost_track() const { return changed_.size() == values_.size(); }

  std::vector<Value> values_;
  std::vector<NodeId> changed_;
};

}  // namespace oscillon
