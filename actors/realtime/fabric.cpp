#include "actors/realtime/fabric.hpp"

#include <algorithm>

namespace oscillon::realtime {

class Fabric::RouterRole final : public Role {
 public:
  RouterRole(Fabric& fabric, Station station) : fabric_(fabric), station_(station) {}

  void take(const Mail& event) override { fabric_.pass_on(event, fabric_.clock_.now(), 0); }
  [[nodiscard]] std::string name() const override { return fabric_.map_.name_of(station_); }

 private:
  Fabric& fabric_;
  Station station_;
};

Fabric::Fabric(const Model& model, const Wiring& wiring, Rank rank, const WallClock& clock, Stage& stage,
               Exchange& exchange, Journal& journal)
    : flights_(model.flights),
      map_(flights_.map()),
      wiring_(wiring),
      clock_(clock),
      stage_(stage),
      exchange_(exchange),
      journal_(journal) {
  const TileRange tiles = wiring.tiles_of(rank);
  auto address = static_cast<Address>(wiring.nodes.size());
  for (Station router = map_.tiles(); router < map_.stations(); ++router) {
    const TileId home = map_.home_of(router);
    addresses_.push_back(tiles.first <= home && home < tiles.last ? address++ : kElsewhere);
  }
}

void Fabric::spawn_routers() {
  for (Station router = map_.tiles(); router < map_.stations(); ++router) {
    if (addresses_[router - map_.tiles()] == kElsewhere) continue;
    stage_.spawn(std::make_unique<RouterRole>(*this, router),
                 mailbox_capacity(wiring_.recipients.items.size()));
  }
}

std::uint64_t Fabric::targets_of(std::uint32_t list) const {
  std::uint64_t targets = wiring_.recipients[list].size();
  for (const TargetsOnRank& remote : wiring_.remote[list]) targets += remote.targets;
  return targets;
}

void Fabric::send(Mail event) {
  if (flights_.uses_chance()) event.dice = flights_.dice(event.emitted, event.source, event.emission);
  ++journal_.emitted;
  journal_.sent += targets_of(event.list);
  const std::span<const Recipient> local = wiring_.recipients[event.list];
  std::span<const Recipient> near;
  if (!map_.spec().routes_local || map_.links().empty())
    near = std::ranges::equal_range(local, event.source_tile, {}, &Recipient::tile);
  hand_out(event, near, event.emitted, 0);

  event.cascades = false;
  event.targets = static_cast<std::uint32_t>(local.size() - near.size());
  if (event.targets > 0) enter(event);
  for (const TargetsOnRank& remote : wiring_.remote[event.list]) {
    event.list = remote.list;
    event.targets = remote.targets;
    exchange_.post(remote.rank, event);
  }
}

void Fabric::enter(Mail event) {
  const std::span<const Recipient> all = wiring_.recipients[event.list];
  const auto after_source = std::ranges::upper_bound(all, event.source_tile, {}, &Recipient::tile);
  event.first_target = static_cast<std::uint32_t>(after_source - all.begin());
  event.channel = FabricMap::source_queue(event.source_tile);
  // Its time on the way from another rank counts towards that of the links.
  pass_on(event, event.emitted, 0);
}

std::span<const Recipient> Fabric::on_tile_of(const Mail& event, std::uint32_t index) const {
  const std::span<const Recipient> all = wiring_.recipients[event.list];
  const std::span<const Recipient> rest = all.subspan((std::size_t{event.first_target} + index) % all.size());
  return {rest.begin(), std::ranges::upper_bound(rest, rest.front().tile, {}, &Recipient::tile)};
}

void Fabric::pass_on(const Mail& event, Time since, Time elapsed) {
  const bool shares_links = map_.spec().multicast != Multicast::kSource;
  Mail copy = event;
  copy.targets = 0;
  for (std::uint32_t done = 0; done < event.targets;) {
    const std::span<const Recipient> on_tile = on_tile_of(event, done);
    const Channel next = map_.next_channel(event.channel, on_tile.front().tile);
    if (copy.targets > 0 && (next != copy.channel || !shares_links)) {
      take_link(copy, since, elapsed);
      copy.first_target += std::exchange(copy.targets, 0);
    }
    copy.channel = next;
    copy.targets += static_cast<std::uint32_t>(on_tile.size());
    done += static_cast<std::uint32_t>(on_tile.size());
  }
  take_link(copy, since, elapsed);
}

void Fabric::take_link(const Mail& event, Time since, Time elapsed) {
  const LinkId id = link_of(event.channel);
  if (map_.is_lossy() && flights_.link_loses(event.dice.for_links, id, on_tile_of(event, 0).front().tile)) {
    journal_.lost += event.targets;
    return;
  }
  elapsed += map_.settings_of(id).latency;
  if (map_.ends_at_tile(id)) {
    for (std::uint32_t done = 0; done < event.targets;) {
      const std::span<const Recipient> on_tile = on_tile_of(event, done);
      hand_out(event, on_tile, since, elapsed);
      done += static_cast<std::uint32_t>(on_tile.size());
    }
  } else if (const Address router = addresses_[map_.links()[id].to - map_.tiles()]; router != kElsewhere) {
    stage_.post_at(since + elapsed, router, event);
  } else {
    pass_on(event, since, elapsed);
  }
}

void Fabric::hand_out(Mail event, std::span<const Recipient> recipients, Time now, Time latency) {
  const Port code = event.port;
  const bool is_reply = event.cascades;
  event.targets = 1;
  for (const Recipient& recipient : recipients) {
    const std::uint64_t draw = Flights::draw_for(event.dice, recipient.node);
    const Time wait = latency + flights_.delay(draw);
    event.port = recipient.port ^ code;
    event.cascades = is_reply && wait == 0;
    if (flights_.lost(draw)) {
      ++journal_.lost;
    } else if (wait == 0) {
      stage_.post(recipient.address, event);
    } else {
      stage_.post_at(now + wait, recipient.address, event);
    }
  }
}

}  // namespace oscillon::realtime
