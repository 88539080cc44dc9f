#include "router/figures/bottleneck.hpp"

#include <algorithm>
#include <numeric>

#include "model/containers/jagged.hpp"

namespace oscillon {
namespace {

/// A link that is in use for less of its time than this is no limit in the long run.
constexpr double kLeastPressureOfALimit = 0.7;
/// Stalls can spread so evenly that no link is at its own limit. One that stalls this much is then jammed.
constexpr double kLeastStalledInAJam = 0.1;

/// The shares of a link's time.
struct Use {
  double sending;
  double stalled;
  /// That its packets would fill, if it sent them as fast as its credits can come back.
  double credits;

  Use(const LinkSpec& link, const LinkTally& tally, double duration)
      : sending(std::min(
            1.0, static_cast<double>(tally.packets) * static_cast<double>(link.sending_time()) / duration)),
        stalled(static_cast<double>(tally.stalled) / duration),
        // A stall beyond that is the fault of a link further on.
        credits(std::min(sending + stalled, static_cast<double>(tally.packets) *
                                                static_cast<double>(link.credit_loop()) / link.buffer /
                                                duration)) {}

  [[nodiscard]] double pressure() const { return std::max(sending, credits); }
  [[nodiscard]] bool is_jammed() const {
    return sending + stalled >= kLeastPressureOfALimit && stalled >= kLeastStalledInAJam;
  }
};

/// Those that leave a station, and those on which a stalled one among them waited, and so on.
std::vector<LinkId> links_that_hold_up(Station site, const FabricMap& map, const FabricTally& tally) {
  const auto exits = Jagged<LinkId>::grouped(map.stations(), [&](const auto& add) {
    for (LinkId link = 0; link < map.links().size(); ++link) add(map.links()[link].from, link);
  });
  std::vector<bool> is_reached(map.stations());
  std::vector<LinkId> links;
  const auto reach = [&](Station station) {
    if (!is_reached[station]) links.insert(links.end(), exits[station].begin(), exits[station].end());
    is_reached[station] = true;
  };
  reach(site);
  for (std::size_t next = 0; next < links.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
    if (tally.links[links[next]].stalled > 0) reach(map.links()[links[next]].to);
  }
  return links;
}

}  // namespace

Diagnosis diagnose(const FabricMap& map, const FabricTally& tally, double duration) {
  if (!map.is_rate_limited() || tally.links.empty() || duration == 0) return {};
  std::vector<std::uint64_t> drops(map.stations());
  for (LinkId link = 0; link < tally.links.size(); ++link) {
    drops[map.links()[link].from] += tally.links[link].source_drops;
    if (!map.ends_at_tile(link)) drops[map.links()[link].to] += tally.links[link].buffer_drops;
  }
  Diagnosis diagnosis;
  std::vector<LinkId> suspects(map.links().size());
  std::iota(suspects.begin(), suspects.end(), 0);
  if (const auto site = static_cast<Station>(std::ranges::max_element(drops) - drops.begin());
      drops[site] > 0) {
    diagnosis.most_drops = {map.name_of(site), site < map.tiles(), drops[site]};
    suspects = links_that_hold_up(site, map, tally);
  }
  const auto use_of = [&](LinkId link) { return Use(map.settings_of(link), tally.links[link], duration); };
  const LinkId worst = std::ranges::max(suspects, {}, [&](LinkId link) { return use_of(link).pressure(); });
  const Use use = use_of(worst);
  if (use.pressure() == 0) return diagnosis;

  using Cause = Bottleneck::Cause;
  const Link& link = map.links()[worst];
  const LinkSpec& settings = map.settings_of(worst);
  const bool lacks_credits = use.credits > use.sending;
  const Cause limit = lacks_credits ? Cause::kCredits : Cause::kRate;
  const Cause passing = diagnosis.most_drops ? Cause::kBursts : Cause::kNone;
  const Cause below_limit = use.is_jammed() ? Cause::kCredits : passing;
  diagnosis.bottleneck = {map.name_of(link.from),
                          map.name_of(link.to),
                          link.level,
                          settings,
                          use.pressure() >= kLeastPressureOfALimit ? limit : below_limit,
                          use.sending,
                          use.stalled,
                          lacks_credits ? settings.buffer_for_full_rate() : 0};
  return diagnosis;
}

}  // namespace oscillon
