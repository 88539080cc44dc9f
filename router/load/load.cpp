#include "router/load/load.hpp"

#include <algorithm>
#include <cmath>

#include "router/load/open_loop.hpp"

namespace oscillon {
namespace {

constexpr double kPicosecondsPerUs = 1e6;
constexpr double kPicosecondsPerNs = 1e3;
/// A fabric that keeps back more than this share of what is sent, and more than chance would, is filling up.
constexpr double kMostKeptBack = 0.02;

double span_of(std::uint64_t events, double rate_mhz) {
  return std::ceil(static_cast<double>(events) * kPicosecondsPerUs / rate_mhz);
}

}  // namespace

bool LoadPlan::fits(double rate_mhz) const {
  return span_of(warm_up + events, rate_mhz) <= static_cast<double>(kEndOfTime);
}

LoadPoint measure_load(const Flights& flights, const LoadPlan& plan, double rate_mhz) {
  const TileId tiles = flights.map().living_tiles();
  Traffic traffic(flights.map(), plan.pattern, rate_mhz, plan.fanout, plan.seed);
  OpenLoop fabric(flights);
  const auto send_until = [&](Time end) {
    double sent = 0;
    fabric.look_next_at(end);
    for (; traffic.event().time < end; traffic.advance(), ++sent)
      fabric.send(traffic.event(), traffic.event().source, traffic.destinations());
    fabric.run(end);
    return sent;
  };
  const auto backlog = [&] { return static_cast<double>(fabric.events_in_flight()) / plan.fanout; };

  const auto start = static_cast<Time>(span_of(plan.warm_up, rate_mhz));
  const auto length = static_cast<Time>(span_of(plan.events, rate_mhz));
  send_until(start);
  fabric.start_tally(start);
  const double first_backlog = backlog();
  const double sent = send_until(start + length);

  // With a cycle of one picosecond.
  const FabricFigures figures = figures_of(flights.map(), fabric.tally(), length, 1);
  const double tile_microseconds = static_cast<double>(length) / kPicosecondsPerUs * tiles;
  return {.rate_mhz = rate_mhz,
          .offered_mhz = sent / tile_microseconds,
          .carried_mhz = static_cast<double>(figures.arrivals) / plan.fanout / tile_microseconds,
          .mean_latency_ns = figures.mean_latency_cycles / kPicosecondsPerNs,
          .p99_latency_ns = figures.p99_latency_cycles / kPicosecondsPerNs,
          .dropped = figures.all.dropped,
          .max_utilization = figures.all.max_utilization,
          .max_queue = figures.all.max_queue,
          .settled = backlog() - first_backlog <= std::max(kMostKeptBack * sent, 4 * std::sqrt(sent)),
          .max_stall = figures.all.max_stall,
          .turned_away = static_cast<double>(figures.turned_away) / plan.fanout / std::max(sent, 1.0),
          .diagnosis = figures.diagnosis};
}

}  // namespace oscillon
