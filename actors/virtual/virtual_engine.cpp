#include "actors/virtual/virtual_engine.hpp"

#include <algorithm>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/virtual/fabric_audit.hpp"
#include "actors/virtual/kernel/table_builder.hpp"
#include "actors/virtual/link_workers.hpp"
#include "actors/virtual/shard_group.hpp"

namespace oscillon {
namespace {

constexpr Cycle kCyclesBetweenSpills = 8;

std::vector<std::unique_ptr<Shard>> build_shards(const Model& model, const ShardFactory& make_shard,
                                                 const TileSource& tiles, std::span<const TileId> own_bounds,
                                                 Transport& transport) {
  const auto threads = static_cast<WorkerId>(own_bounds.size() - 1);
  const WorkerId workers = threads * transport.size();
  std::vector<ListCensus> censuses;
  all_or_none(transport, [&] {
    for (WorkerId thread = 0; thread < threads; ++thread) {
      censuses.emplace_back(model, tiles, TileRange{own_bounds[thread], own_bounds[thread + 1]});
    }
  });
  link_workers(transport, censuses, model.shape.lists);
  release_freed_memory();
  std::vector<std::unique_ptr<Shard>> shards;
  all_or_none(transport, [&] {
    for (ListCensus& census : censuses) {
      const TileRange range = census.tiles;
      TickSchedule ticks(model.oscillators);
      ShardTables tables = build_tables(model, tiles, std::move(census), ticks);
      shards.push_back(make_shard({model, range, workers, std::move(tables), std::move(ticks)}));
    }
  });
  return shards;
}

unsigned working_threads(std::span<const TileId> own_bounds) {
  return static_cast<unsigned>(std::ranges::lower_bound(own_bounds, own_bounds.back()) - own_bounds.begin());
}

/// Routers with queues pass each packet and credit on, so the lookahead is that of one link.
Time least_latency_of_cut_links(const FabricMap& map, TileRange tiles, const std::vector<TileId>& cuts) {
  Time least = kNever;
  for (const Link& link : map.links()) {
    const TileId from = map.home_of(link.from);
    const TileId to = link.to == kAllTiles ? tiles.last - 1 : map.home_of(link.to);
    const bool is_inside = std::min(from, to) >= tiles.first && std::max(from, to) < tiles.last;
    if (!is_inside || std::ranges::upper_bound(cuts, from) == std::ranges::upper_bound(cuts, to)) continue;
    const LinkSpec& settings = map.levels()[link.level];
    least = std::min(least, map.spec().drops_when_full ? settings.hop_time() : settings.latency);
  }
  return least;
}

class VirtualEngine final : public Engine {
 public:
  VirtualEngine(const Model& model, const ShardFactory& make_shard, const TileSource& tiles,
                std::span<const TileId> bounds, std::span<const TileId> own_bounds, Transport& transport)
      : model_(model),
        transport_(transport),
        group_(build_shards(model, make_shard, tiles, own_bounds, transport), working_threads(own_bounds),
               least_latency(model.flights, own_bounds, 1), transport),
        lookahead_(least_latency(model.flights, bounds, own_bounds.size() - 1)),
        audit_(model, group_.shards(), transport) {
    if (model.fabric_sees_each_event()) audit_.open_gateways(bounds);
    const std::size_t threads = own_bounds.size() - 1;
    const auto has_tiles = [&](Rank rank) { return bounds[rank * threads] < bounds[(rank + 1) * threads]; };
    for (Rank rank = 0; rank < transport.size(); ++rank) {
      if (rank != transport.rank() && has_tiles(rank) && has_tiles(transport.rank())) peers_.push_back(rank);
    }
  }

  [[nodiscard]] std::vector<NodeId> variables() const override {
    std::vector<NodeId> ids;
    for (const auto& shard : group_.shards()) std::ranges::copy(shard->variables(), std::back_inserter(ids));
    return ids;
  }

  void start(std::span<const Value> values) override {
    for (const auto& shard : group_.shards()) values = values.subspan(shard->start(values));
    send_batches(0);
    receive_batches();
    group_.hear_announcements();
    events_to_other_ranks_ = 0;
  }

  void restore(Cycle cycle, const std::function<TileState(TileId)>& state_of) override {
    cycle_ = cycle;
    group_.set_time(cycle * model_.oscillators.cycle());
    for (const auto& shard : group_.shards()) shard->restore(cycle * model_.oscillators.cycle(), state_of);
  }

  void run_cycle(const CycleOrders& orders, CycleLog& log) override {
    for (const auto& shard : group_.shards()) shard->begin_cycle(cycle_, orders);
    const Time start = cycle_++ * model_.oscillators.cycle();
    const Time end = start + model_.oscillators.cycle();
    if (peers_.empty()) {
      group_.advance(end);
    } else {
      advance_with_peers(start, end);
    }
    group_.settle();

    log.clear();
    for (const auto& shard : group_.shards()) shard->hand_over(log);
    sort_records(log.changes);
    sort_records(log.emissions);
    std::ranges::sort(log.packets);
    if (cycle_ % kCyclesBetweenSpills == 0 && group_.shards().front()->tables().count_unit != 0)
      audit_.collect_spills();
  }

  [[nodiscard]] EventCounts counts() const override {
    EventCounts counts;
    for (const auto& shard : group_.shards()) counts += shard->counts();
    return counts;
  }

  FabricTally fabric_tally(bool with_tables) override { return audit_.tally(with_tables); }

  [[nodiscard]] std::uint64_t events_to_other_ranks() const override { return events_to_other_ranks_; }

  void save(const std::function<void(TileId, const TileState&)>& keep) const override {
    for (const auto& shard : group_.shards()) shard->save(keep);
  }

 private:
  /// A window is half the lookahead, so a batch is not needed until the window after next, and travels
  /// while the next is computed. With each batch a rank says how long it will stay quiet, and all skip that.
  void advance_with_peers(Time now, Time end) {
    // No event that is still to be received was emitted before this. It is the same on every rank.
    Time unheard_from = now;
    std::optional<Time> promised;
    bool sent_before = false;
    while (now < end) {
      now = std::min({end, unheard_from + lookahead_, std::max(now, unheard_from) + (lookahead_ + 1) / 2});
      group_.advance(now);
      // A batch that its receiver has not yet taken in may wake it, so the sender answers for it.
      const bool sent = group_.has_mail_for_other_ranks();
      const Time promise = sent || sent_before ? now : group_.next_step_time();
      send_batches(promise);
      if (promised) unheard_from = std::max(unheard_from, std::min(*promised, receive_batches()));
      promised = promise;
      sent_before = sent;
    }
    receive_batches();
  }

  void send_batches(Time quiet_until) {
    for (const Rank peer : peers_) {
      Bytes message;
      events_to_other_ranks_ += group_.pack(peer, message);
      append_flat<Time>(message, {&quiet_until, 1});
      transport_.send(peer, std::move(message));
    }
  }

  /// Returns the time until which all the peers are quiet.
  Time receive_batches() {
    Time all_quiet_until = kNever;
    for (const Rank peer : peers_) {
      Bytes message = transport_.receive(peer);
      const auto quiet_until =
          read_flat<Time>(std::string_view(message).substr(message.size() - sizeof(Time)));
      all_quiet_until = std::min(all_quiet_until, quiet_until);
      group_.unpack(std::move(message));
    }
    return all_quiet_until;
  }

  const Model& model_;
  Transport& transport_;
  ShardGroup group_;
  /// The least latency between two ranks.
  Time lookahead_;
  FabricAudit audit_;
  /// The other ranks that have tiles, if this one has.
  std::vector<Rank> peers_;
  Cycle cycle_ = 0;
  std::uint64_t events_to_other_ranks_ = 0;
};

}  // namespace

Time least_latency(const Flights& flights, std::span<const TileId> bounds, std::size_t stride) {
  std::vector<TileId> cuts;
  for (std::size_t index = stride; index + 1 < bounds.size(); index += stride) {
    if (bounds[index] != bounds.front() && bounds[index] != bounds.back()) cuts.push_back(bounds[index]);
  }
  const Distances& distances = flights.distances();
  Time least = kLongestLookahead;
  if (flights.map().is_rate_limited()) {
    least = std::min(least, least_latency_of_cut_links(flights.map(), {bounds.front(), bounds.back()}, cuts));
  } else if (distances.is_grid() && !cuts.empty()) {
    least = std::min(least, distances.least_latency());
  } else {
    // In a tree, the closest tiles of two runs are those that meet at a cut.
    for (const TileId cut : cuts)
      least = std::min(least, distances.latency(distances.address_of(cut - 1), distances.address_of(cut)));
  }
  return least;
}

std::unique_ptr<Engine> make_virtual_engine(const Model& model, const ShardFactory& make_shard,
                                            const TileSource& tiles, const std::vector<TileId>& bounds,
                                            Transport& transport) {
  const std::size_t threads = (bounds.size() - 1) / transport.size();
  const auto own_bounds = std::span(bounds).subspan(transport.rank() * threads, threads + 1);
  return std::make_unique<VirtualEngine>(model, make_shard, tiles, bounds, own_bounds, transport);
}

}  // namespace oscillon
