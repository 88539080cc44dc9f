// How a Switching routes where it has more to heed than its signposts.

#include <algorithm>

#include "router/switching/switching.hpp"

namespace oscillon::switching {

/// Sends a packet's copies on, or puts them in line. Returns the latest start.
[[gnu::noinline, gnu::flatten]] Time Switching::choose_ways(const Agenda::Task& packet, const Sign& sign,
                                                            Time now) {
  Lane& buffer = *packet.lane;
  const Leg leg = packet.leg;
  if (is_adaptive_) {
    plan_ends_.fill(now + 1);
    if (leg.first_place == leg.last_place && !map_.is_source_queue(packet.channel))
      return forward(buffer, least_loaded(packet, sign.exit, now), leg, now);
  }
  if (goes_whole(leg, sign)) return forward(buffer, sign.exit, leg, now);
  if (copies_at_source_) return fork(buffer, leg, &sign, now);

  // Of two copies for one link, that in the lower lane goes first.
  branches_.clear();
  for_each_copy(*buffer.signpost, leg, &sign,
                [this](const Exit& exit, const Leg& branch) { branches_.emplace_back(exit, branch); });
  std::ranges::sort(branches_, {}, [](const auto& branch) { return branch.first.channel; });
  Time leaves = now;
  for (const auto& [exit, branch] : branches_) leaves = std::max(leaves, forward(buffer, exit, branch, now));
  return leaves;
}

/// The packets that wait for it, the one that it is sending, and those whose credits are not back.
std::uint64_t Switching::load_of(LinkState& link, Time now) {
  std::uint64_t load = link.free_at > now ? 1 : 0;
  for (unsigned lane = 0; lane < kLanes; ++lane) {
    Slots& slots = link.lanes[lane].slots;
    if (slots.credits() < slots.count()) slots.collect_credits(now - link.latency);
    load += link.lines[lane].length + (slots.count() - slots.credits());
  }
  return load;
}

/// An adaptive lane is open only while it has a credit that no packet in its line will need. So no packet
/// ever waits for one, and the fixed routes alone decide whether the fabric can deadlock.
Exit Switching::least_loaded(const Agenda::Task& packet, Exit fixed, Time now) {
  const Routing::Ways ways =
      map_.routing().adaptive_ways(packet.channel, map_.tile_at(packet.leg.first_place));
  if (ways.empty()) return fixed;
  Exit best = fixed;
  // The fixed route loses a tie.
  std::uint64_t least = load_of(*fixed.link, now) + 1;
  for (const Channel way : ways) {
    const Exit exit = exit_for(way);
    const std::uint64_t load = load_of(*exit.link, now);
    const bool is_open = exit.link->credits_a_packet == 0 ||
                         exit.lane->slots.credits() > exit.link->lines[kAdaptiveLane].length;
    if (!is_open || load >= least) continue;
    best = exit;
    least = load;
  }
  return best;
}

}  // namespace oscillon::switching
