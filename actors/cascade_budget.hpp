#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <vector>

#include "model/tile.hpp"

namespace oscillon {

struct Model;

/// The emission with which a tile passed its budget.
struct Runaway {
  Time time;
  NodeId node;
  std::uint64_t budget;

  auto operator<=>(const Runaway&) const = default;
};

inline std::optional<Runaway> earlier(const std::optional<Runaway>& a, const std::optional<Runaway>& b) {
  return !b || (a && *a < *b) ? a : b;
}

/// Catches events that multiply without end, on one tile or across several, before memory runs out.
///
/// Each tile may spend so much in a cycle on what its nodes emit in reply to inputs. Past that, its
/// replies are withheld until the cycle ends, so that every layout finishes it and finds the same runaway.
class CascadeBudget {
 public:
  CascadeBudget(const Model& model, TileRange tiles);

  void begin_cycle(Cycle cycle) { cycle_ = cycle; }

  /// Returns whether the emission may go out.
  bool spend(TileId tile, std::uint64_t targets, Time time, NodeId node) {
    Account& account = accounts_[tile - first_];
    if (account.cycle != cycle_) {
      account.cycle = cycle_;
      account.spent = 0;
    }
    if (account.spent > account.budget) return false;
    account.spent += 1 + targets;
    if (account.spent <= account.budget) return true;
    runaway_ = earlier(runaway_, Runaway{time, node, account.budget});
    return false;
  }

  [[nodiscard]] const std::optional<Runaway>& runaway() const { return runaway_; }

 private:
  struct Account {
    std::uint64_t budget;
    std::uint64_t spent;
    Cycle cycle;
  };

  TileId first_;
  Cycle cycle_ = 0;
  std::vector<Account> accounts_;
  std::optional<Runaway> runaway_;
};

}  // namespace oscillon
