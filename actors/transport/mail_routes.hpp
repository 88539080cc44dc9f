#pragma once

#include <span>
#include <vector>

#include "actors/transport/transport.hpp"

namespace oscillon {

/// A rank that this one writes to. What is written between two beats must be there `patience` beats after the
/// first of them. That is at least 2: one to write in, and one to travel.
struct Partner {
  /// More would save few messages.
  static constexpr std::uint32_t kMostPatience = 16;

  Rank rank;
  std::uint32_t patience = kMostPatience;
};

/// Which messages a rank sends and receives, and how often.
///
/// Mail goes straight to a partner, as seldom as its patience allows. Where that would take too many
/// messages, the ranks form a square grid, and mail for the more patient partners is relayed: along the
/// sender's column to the partner's row, and in the next beat along that row.
struct MailRoutes {
  struct Direct {
    Rank rank;
    /// The beats from one message to the next.
    std::uint32_t period;
  };
  struct Leg {
    Rank rank;
    /// Those whose mail it takes.
    std::vector<Rank> partners;
  };

  std::vector<Direct> to;
  std::vector<Direct> from;

  /// 0 if no rank relays, and then the rest are empty.
  std::uint32_t relay_period = 0;
  std::vector<Leg> to_column;
  std::vector<Rank> from_column;
  /// Both ways.
  std::vector<Leg> row;
};

/// Every rank calls it together, and names each partner once.
MailRoutes plan_mail_routes(Transport& transport, std::span<const Partner> partners);

}  // namespace oscillon
