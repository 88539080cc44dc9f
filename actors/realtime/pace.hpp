#pragma once

#include <optional>

#include "actors/realtime/exchange.hpp"
#include "actors/realtime/wall_clock.hpp"

namespace oscillon::realtime {

/// A period at which a rank keeps up with so many messages a cycle, given this share of a core or more.
double period_for(double messages_a_cycle, double cores);

/// A period that would do, if the ranks' strain shows that this one does not.
std::optional<double> period_under_overload(const Strain& all_ranks, double period_ms);

/// Every rank calls it, and gets the same instant, shortly ahead, on its own host's clock.
WallClock::Host::time_point agree_on_start(Transport& transport);

}  // namespace oscillon::realtime
