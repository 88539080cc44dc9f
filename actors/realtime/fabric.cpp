#include "actors/realtime/fabric.hpp"

#include <tsl/robin_map.h>

namespace oscillon::realtime {

class Fabric::RouterRole final : public Role {
 public:
  RouterRole(Fabric& fabric, std::size_t level, std::uint64_t first_tile)
      : fabric_(fabric), level_(level), first_tile_(first_tile) {}

  /// A list's targets come one after the other.
  void add_target(std::uint32_t list, std::uint32_t position) {
    ++table_.try_emplace(list, Entry{position, 0}).first.value().targets;
    ++targets_;
  }
  [[nodiscard]] std::uint64_t targets() const { return targets_; }

  void take(const Mail& event) override {
    const Time now = fabric_.clock_.now();
    const std::uint64_t span = fabric_.levels_[level_].link_span;
    Mail onward = event;
    for (std::span<const Recipient> below = look_up(event.list); !below.empty();) {
      const std::uint64_t first_tile = below.front().tile / span * span;
      const std::span branch(below.begin(),
                             std::ranges::lower_bound(below, first_tile + span, {}, &Recipient::tile));
      below = below.subspan(branch.size());
      // The branch that the event came from has had it.
      if (event.source_tile - first_tile < span) continue;
      onward.targets -= static_cast<std::uint32_t>(branch.size());
      descend(event, branch, now);
    }
    if (onward.targets > 0) fabric_.climb(onward, level_ + 1, first_tile_, now);
  }

  [[nodiscard]] std::string name() const override {
    return "the router of level " + std::to_string(level_) + " above tile " + std::to_string(first_tile_);
  }

 private:
  /// A stretch of Wiring::recipients.
  struct Entry {
    std::uint32_t first;
    std::uint32_t targets;
  };
  struct Hash {
    std::size_t operator()(std::uint32_t list) const { return scramble(list); }
  };

  [[nodiscard]] std::span<const Recipient> look_up(std::uint32_t list) const {
    const auto entry = table_.find(list);
    if (entry == table_.end()) return {};
    return std::span(fabric_.wiring_.recipients.items).subspan(entry->second.first, entry->second.targets);
  }

  void descend(Mail event, std::span<const Recipient> branch, Time now) {
    const TileId tile = branch.front().tile;
    const Time latency = fabric_.levels_[level_].link.latency;
    event.targets = static_cast<std::uint32_t>(branch.size());
    if (!fabric_.passes(event, level_, tile)) return;
    if (level_ == 0) {
      fabric_.hand_out(event, branch, now, latency);
    } else {
      fabric_.stage_.post_at(now + latency, fabric_.router_above(tile, level_ - 1), event);
    }
  }

  Fabric& fabric_;
  std::size_t level_;
  std::uint64_t first_tile_;
  /// The multicast table: for each list, its targets below this router.
  tsl::robin_map<std::uint32_t, Entry, Hash> table_;
  std::uint64_t targets_ = 0;
};

Fabric::Fabric(const Model& model, const FabricSpec& spec, const Wiring& wiring, Rank rank,
               const WallClock& clock, Stage& stage, Exchange& exchange, Journal& journal)
    : flights_(model.flights),
      wiring_(wiring),
      rank_(rank),
      clock_(clock),
      stage_(stage),
      exchange_(exchange),
      journal_(journal) {
  const TileRange tiles = wiring.tiles_of(rank);
  if (tiles.first == tiles.last) return;
  auto address = static_cast<Address>(wiring.nodes.size());
  Time time = 0;
  for (std::uint64_t span = 1; span < model.shape.tile_count(); span *= spec.arity) {
    const LinkSpec link = flights_.map().settings()[levels_.size()];
    time += link.latency;
    levels_.push_back({link, span, span * spec.arity, time, address});
    address = router_above(tiles.last - 1, levels_.size() - 1) + 1;
  }
}

void Fabric::spawn_routers() {
  const TileRange tiles = wiring_.tiles_of(rank_);
  for (std::size_t level = 0; level < levels_.size(); ++level) {
    const std::uint64_t span = levels_[level].router_span;
    std::vector<std::unique_ptr<RouterRole>> routers;
    for (std::uint64_t tile = tiles.first / span * span; tile < tiles.last; tile += span) {
      routers.push_back(std::make_unique<RouterRole>(*this, level, tile));
    }
    std::uint32_t position = 0;
    for (std::uint32_t list = 0; list < wiring_.recipients.size(); ++list) {
      for (const Recipient& recipient : wiring_.recipients[list]) {
        routers[recipient.tile / span - tiles.first / span]->add_target(list, position++);
      }
    }
    for (auto& router : routers) {
      const std::uint32_t capacity = mailbox_capacity(router->targets());
      stage_.spawn(std::move(router), capacity);
    }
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
  const auto near = std::ranges::equal_range(local, event.source_tile, {}, &Recipient::tile);
  hand_out(event, near, event.emitted, 0);

  event.cascades = false;
  event.targets = static_cast<std::uint32_t>(local.size() - near.size());
  if (event.targets > 0) climb(event, 0, event.source_tile, event.emitted);
  for (const TargetsOnRank& remote : wiring_.remote[event.list]) {
    event.list = remote.list;
    event.targets = remote.targets;
    const std::size_t top = entry_level(event.source_tile, remote.rank);
    std::size_t level = 0;
    while (level <= top && passes(event, level, event.source_tile)) ++level;
    if (level > top) exchange_.post(remote.rank, event);
  }
}

void Fabric::enter(const Mail& event) {
  // Its time on the way here counts towards that of the links.
  const std::size_t level = entry_level(event.source_tile, rank_);
  stage_.post_at(event.emitted + levels_[level].climb, router_above(event.source_tile, level), event);
}

Address Fabric::router_above(std::uint64_t tile, std::size_t level) const {
  const std::uint64_t span = levels_[level].router_span;
  return levels_[level].first_router + static_cast<Address>(tile / span - wiring_.bounds[rank_] / span);
}

std::size_t Fabric::entry_level(TileId source, Rank rank) const {
  const TileRange tiles = wiring_.tiles_of(rank);
  const TileId nearest = std::clamp(source, tiles.first, tiles.last - 1);
  std::size_t level = 0;
  while (source / levels_[level].router_span != nearest / levels_[level].router_span) ++level;
  return level;
}

bool Fabric::passes(const Mail& event, std::size_t level, std::uint64_t tile) {
  const Level& links = levels_[level];
  if (links.link.loss == 0) return true;
  const std::uint64_t link = std::uint64_t{level} << 32 | tile / links.link_span;
  if (uniform_unit(subdraw(event.dice.for_links, link)) >= links.link.loss) return true;
  journal_.lost += event.targets;
  return false;
}

void Fabric::climb(const Mail& event, std::size_t level, std::uint64_t tile, Time now) {
  if (passes(event, level, tile)) {
    stage_.post_at(now + levels_[level].link.latency, router_above(tile, level), event);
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
