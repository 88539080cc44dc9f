#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "model/record.hpp"

// Finds the picoseconds of a batch that matter, from what each added to the cost.

namespace oscillon {

/// What one picosecond added to the cost of some constraints. Lists of them rise strictly in time.
struct Rise {
  Time time;
  std::int64_t amount;
};

/// What to look for in picoseconds [begin, end), each at its end.
struct Quest {
  Time begin;
  Time end;
  /// Before them.
  std::int64_t cost;
  /// The highest costs that are a record, and that are enough.
  std::int64_t record;
  std::optional<std::int64_t> enough;
};

struct Lows {
  /// After the last picosecond.
  std::int64_t cost = 0;
  /// The first with the least cost, if that is a record.
  std::optional<CostAt> record = std::nullopt;
  /// The first whose cost is enough.
  std::optional<CostAt> enough = std::nullopt;

  bool operator==(const Lows&) const = default;
};

/// From the rises of all constraints.
Lows find_lows(const Quest& quest, std::span<const Rise> rises);

/// The same from several shares of the constraints, here and elsewhere. `sum` must add to its numbers those
/// of everyone who calls this at the same time. It is called once unless a low may be near.
Lows find_lows(const Quest& quest, std::span<const std::span<const Rise>> shares,
               const std::function<void(std::span<std::int64_t>)>& sum);

}  // namespace oscillon
