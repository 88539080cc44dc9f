#include "experiment/systems/delivery.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "experiment/systems/rhythms.hpp"
#include "router/flights.hpp"

namespace oscillon {
namespace {

constexpr double kLossToExpectInQueues = 0.005;
constexpr double kOvertakingToExpect = 0.005;
constexpr std::uint16_t kLongestRepeat = 65535;

}  // namespace

Flights flights_of(const ModelOptions& options, TileId tiles) {
  const Noise noise{std::llround(options.delay * static_cast<double>(options.oscillators.cycle)),
                    options.loss};
  return {options.fabric, tiles, noise, options.seed};
}

double chance_of_loss(const ModelOptions& options) {
  double chance = options.loss;
  if (options.fabric.topology != Topology::kIdeal) {
    chance += 4 * options.fabric.link.loss;
    for (const LevelSpec& level : options.fabric.levels) chance += 2 * level.loss.value_or(0);
    for (const TierSpec& tier : options.fabric.tiers) chance += 4 * tier.link.loss.value_or(0);
    // Few events take any one link.
    double worst_link = 0;
    for (const OwnSettings& own : options.fabric.links)
      worst_link = std::max(worst_link, own.settings.loss.value_or(0));
    chance += worst_link / 4;
  }
  return options.fabric.may_turn_away() ? chance + kLossToExpectInQueues : chance;
}

double chance_of_mishap(const ModelOptions& options) {
  // An event is overtaken only if its source speaks again within the delay.
  return chance_of_loss(options) + options.delay / 4 +
         (options.fabric.lets_events_overtake() ? kOvertakingToExpect : 0);
}

Parameter repeat_parameter() {
  return {"repeat", 0, 0, kLongestRepeat,
          "nodes repeat themselves every so many ticks; 0 suits it to the loss and delay"};
}

std::uint16_t repeat_for(const ModelOptions& options) {
  if (const double asked = options.params.at("repeat"); asked > 0) return static_cast<std::uint16_t>(asked);
  // Often enough that about one belief in twenty is stale at worst, and never if none can be.
  const double mishaps = chance_of_mishap(options);
  return mishaps == 0 ? 0 : static_cast<std::uint16_t>(std::clamp(0.25 / mishaps, 1.0, 64.0));
}

bool fabric_is_instant(const ModelOptions& options, std::uint64_t nodes) {
  return options.fabric.topology == Topology::kIdeal ||
         (options.tiles_in_use(nodes) == 1 && !options.fabric.routes_local);
}

void require_clock(const std::string& subject, const ModelOptions& options) {
  if (options.oscillators.ticks != TickMode::kPeriodic)
    throw UserError(subject + " runs on one clock, so it cannot take --ticks poisson");
  require_ideal_oscillators(subject + " runs on one clock", options);
}

void require_phases(const std::string& subject, std::uint32_t phases, const RunConditions& run) {
  require_clock(subject, run.options);
  const std::string need = fmt::format("{} needs every event to take less than 1/{} cycle", subject, phases);
  if (run.engine == EngineKind::kRealtime)
    throw UserError(need + ", which --engine realtime cannot promise; use --engine virtual");
  const Time cycle = run.options.oscillators.cycle;
  const Flights flights = flights_of(run.options, run.options.tiles_for(run.nodes));
  if (flights.map().is_rate_limited())
    throw UserError(need + ", which queues cannot promise; use a fabric with no rate limit");
  const Time flight = flights.longest_flight();
  if (flight < cycle / phases) return;
  throw UserError(fmt::format(
      "{}, but one may take {:.4g}; {}", need, static_cast<double>(flight) / static_cast<double>(cycle),
      run.options.delay * phases >= 1 ? "lower --delay"
                                      : "raise --cycle-ns, or use a faster fabric or --fabric ideal"));
}

}  // namespace oscillon
