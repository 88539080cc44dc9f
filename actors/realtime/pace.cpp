#include "actors/realtime/pace.hpp"

#include <cmath>

#include "actors/transport/collectives.hpp"

namespace oscillon::realtime {
namespace {

using Host = WallClock::Host;

// What a message takes with its actor in the cache and out of it, on one core of an AMD EPYC.
constexpr double kMsForAMessage = 0.0006;
constexpr double kMsForAColdMessage = 0.0017;
constexpr double kMessagesInCache = 100'000;
/// The period as a multiple of a cycle's work.
constexpr double kHeadroom = 2;
/// A sleeping thread wakes tens of microseconds late, which must be small beside a cycle.
constexpr double kLeastPeriodMs = 2;
/// Any host stalls now and then.
constexpr double kMostShareMissed = 0.05;

/// Up to two significant digits.
double rounded_up(double number) {
  const double digits = std::floor(std::log10(number)) - 1;
  const double scale = std::pow(10, std::abs(digits));
  return digits < 0 ? std::ceil(number * scale) / scale : std::ceil(number / scale) * scale;
}

/// How far that rank's clock is ahead of rank 0's, by the quickest of some round trips (Cristian's method).
Host::duration measure_offset(Transport& transport, Rank rank) {
  constexpr int kTrips = 8;
  Host::duration quickest = Host::duration::max();
  Host::duration offset{};
  for (int trip = 0; trip < kTrips; ++trip) {
    if (!transport.is_root()) {
      transport.receive(0);
      transport.send(0, to_bytes(std::vector{Host::now()}));
      continue;
    }
    const auto asked = Host::now();
    transport.send(rank, {});
    const auto theirs = read_flat<Host::time_point>(transport.receive(rank));
    const auto taken = Host::now() - asked;
    if (taken >= quickest) continue;
    quickest = taken;
    offset = theirs - (asked + taken / 2);
  }
  // Clocks that cannot be told apart are most likely one clock.
  return std::chrono::abs(offset) <= quickest / 2 ? Host::duration() : offset;
}

}  // namespace

double period_for(double messages_a_cycle, double cores) {
  const double coldness = std::min(1.0, messages_a_cycle / kMessagesInCache);
  const double work_ms = messages_a_cycle * std::lerp(kMsForAMessage, kMsForAColdMessage, coldness);
  return rounded_up(std::max(kLeastPeriodMs, kHeadroom * work_ms) / std::min(cores, 1.0));
}

std::optional<double> period_under_overload(const Strain& all_ranks, double period_ms) {
  const auto due = static_cast<double>(all_ranks.ticks + all_ranks.missed_ticks);
  if (all_ranks.shed == 0 && static_cast<double>(all_ranks.missed_ticks) <= kMostShareMissed * due) return {};
  return rounded_up(std::max({kLeastPeriodMs, 2 * period_ms, kHeadroom * all_ranks.busy_ms}));
}

Host::time_point agree_on_start(Transport& transport) {
  if (transport.size() == 1) return Host::now();
  if (!transport.is_root()) {
    measure_offset(transport, transport.rank());
    return read_flat<Host::time_point>(transport.receive(0));
  }
  std::vector<Host::duration> offsets(transport.size());
  for (Rank rank = 1; rank < transport.size(); ++rank) offsets[rank] = measure_offset(transport, rank);
  const auto start = Host::now() + std::chrono::milliseconds(10);
  for (Rank rank = 1; rank < transport.size(); ++rank) {
    transport.send(rank, to_bytes(std::vector{start + offsets[rank]}));
  }
  return start;
}

}  // namespace oscillon::realtime
