#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>

#include "problems/labels.hpp"

namespace oscillon {

/// Finds a problem's variables by their labels.
class LabelIndex {
 public:
  explicit LabelIndex(Labels labels) : labels_(std::move(labels)) {
    variables_.reserve(labels_->size());
    for (std::uint32_t variable = 0; variable < labels_->size(); ++variable)
      variables_.emplace((*labels_)[variable], variable);
  }

  [[nodiscard]] std::optional<std::uint32_t> find(std::string_view label) const {
    const auto found = variables_.find(label);
    return found == variables_.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  Labels labels_;
  std::unordered_map<std::string_view, std::uint32_t> variables_;
};

}  // namespace oscillon
