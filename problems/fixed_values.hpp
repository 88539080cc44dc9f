#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "problems/problem.hpp"

namespace oscillon {

/// The variables that keep one value throughout a run. They never change, so copies share them.
class FixedValues {
 public:
  struct Entry {
    NodeId variable;
    Value value;

    bool operator==(const Entry&) const = default;
  };

  FixedValues() = default;
  /// They must rise strictly by variable.
  explicit FixedValues(std::vector<Entry> entries)
      : entries_(std::make_shared<const std::vector<Entry>>(std::move(entries))) {}

  [[nodiscard]] std::span<const Entry> entries() const {
    return entries_ ? std::span(*entries_) : std::span<const Entry>();
  }
  [[nodiscard]] bool empty() const { return entries().empty(); }

  [[nodiscard]] std::optional<Value> value_of(NodeId variable) const {
    const auto found = std::ranges::lower_bound(entries(), variable, {}, &Entry::variable);
    if (found == entries().end() || found->variable != variable) return std::nullopt;
    return found->value;
  }
  /// The same for each of so many variables, where many are to be looked up.
  [[nodiscard]] GivenValues by_variable(NodeId variables) const {
    GivenValues values(variables);
    for (const auto [variable, value] : entries()) values.at(variable) = value;
    return values;
  }

  [[nodiscard]] bool are_kept_in(std::span<const Value> values) const {
    return std::ranges::all_of(entries(), [&](Entry entry) { return values[entry.variable] == entry.value; });
  }

 private:
  std::shared_ptr<const std::vector<Entry>> entries_;
};

struct Network;

/// Takes out every wire that leads to one of these variables.
void deafen(Network& network, const FixedValues& fixed);

}  // namespace oscillon
